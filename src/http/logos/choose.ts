// Which of an entity's logos is shown, and at what URL.
import { TINY } from '../../../views/picker/logo.js'
import { rankerFor } from '../../i18n/choose.js'
import type { Logo } from '../../metadata/model.js'
import type { HttpRequest } from '../request/request.js'

/** The logo box, in CSS pixels. */
const BOX = { width: 56, height: 44 }

/** An image of this size or less is an icon for a browser's tab, and no logo. */
const ICON = 48

/** Lower is better: a proper logo, in the reader's language, filling the box, sharp but not huge. */
function misfit({ width = 80, height = 40, lang, url }: Logo, language: string): number {
  const rank = lang === undefined ? 5 : rankerFor(language)(lang)
  const scale = Math.min(BOX.width / width, BOX.height / height)
  const empty = 1 - (width * scale * height * scale) / (BOX.width * BOX.height)
  const wrongSize = scale > 1 ? scale - 0.5 : Math.abs(Math.log2(2 * scale)) / 20
  const isIcon = Math.max(width, height) <= ICON || url?.endsWith('.ico')
  return (isIcon ? 10 : 0) + (rank < 5 ? 0 : rank === 5 ? 2 : 4) + empty + Math.min(wrongSize, 1)
}

export function logoUrl(http: HttpRequest, logos: Logo[] | undefined): string | null {
  const { settings, logoProxy } = http.site
  if (!logos || settings.look.logos === 'none') return null
  const direct = settings.look.logos === 'direct' && !settings.offline
  let best: Logo | undefined
  for (const logo of logos) {
    const usable = (logo.width ?? TINY + 1) > TINY && (!logo.url || direct || logoProxy)
    if (usable && (!best || misfit(logo, http.language) < misfit(best, http.language))) best = logo
  }
  if (!best) return null
  return (direct && best.url) || `${http.base}/logos/${best.key}`
}
