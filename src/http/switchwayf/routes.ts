// The URLs of a SWITCHwayf that this picker replaces. They exist only with a [switchwayf] table.
import { protocolIn } from '../../protocols/index.js'
import { MOST_STEPS, readSteps, rootOf } from '../../protocols/switchwayf/path.js'
import type { Answer } from '../handler.js'
import { formOf } from '../request/forms.js'
import { readRequest } from '../request/request.js'
import { notFound, refuse } from '../response/refuse.js'
import { pick, pickByForm } from '../routes/picker.js'
import { answerCopiedForm } from './copied-form.js'
import { embeddedWayf } from './embedded.js'
import { embeddedAnswer } from './embedded-api.js'
import { badRules, MOST_RULE_BYTES } from './embedded-rules.js'
import { earlyDiscoFeed, earlyDiscoScript, idProviders } from './feeds.js'
import { deleteSettings, settingsPage } from './settings.js'
import { steeringFor } from './steering.js'

interface Registry {
  page(name: string, paths: string[], get: Answer, post?: Answer): void
  data(name: string, paths: string[], get: Answer, unlimited?: boolean): void
  /** `most` is the largest body in bytes, and the refusal of a larger one. */
  posted(name: string, paths: string[], post: Answer, most?: [number, () => Error]): void
}

const STEP_NAMES = Array.from({ length: MOST_STEPS }, (_, at) => `wayfStep${at}`)

const answer: Answer = async (first) => {
  const { context, site } = first
  const steps = readSteps(STEP_NAMES.flatMap((name) => context.req.param(name) ?? []))
  if (!steps) throw notFound()
  const http = steps.language ? readRequest(context, site, steps.language) : first
  try {
    const name = protocolIn(http.params)
    const form = context.req.method === 'POST' ? await formOf(http) : undefined
    if (form?.has('user_idp')) return await answerCopiedForm(http, name, form)
    if (!name && !form) return settingsPage(http)
    const steering = steeringFor(steps, name === 'wayf' ? http.params.get('origin') : null)
    return await (form ? pickByForm(http, name, steering) : pick(http, name, undefined, steering))
  } catch (error) {
    // The error page is in the path's language too.
    return refuse(http, error)
  }
}

/** The first route that matches answers, so the open-ended ones must be added after all others. */
export function switchwayfRoutes(
  settings: { path: string },
  { page, data, posted }: Registry,
): { addFixed(): void; addOpenEnded(): void } {
  const root = rootOf(settings)
  const withSteps = (count: number): string[] => {
    const path = [root, ...STEP_NAMES.slice(0, count)].join('/:')
    return path ? [path, `${path}/`] : ['/']
  }
  return {
    addFixed() {
      page('switchwayf', withSteps(0), answer)
      page('forget', [`${root}/deleteSettings`], deleteSettings)
      data('assets', [`${root}/embedded-wayf.js`], embeddedWayf, true)
      posted('embed', [`${root}/embedded-wayf.json`], embeddedAnswer, [
        MOST_RULE_BYTES,
        () => badRules(413),
      ])
      data('switchwayf', [`${root}/IDProviders.json`], idProviders)
      data('switchwayf', [`${root}/ShibbolethDS-IDProviders.json`], earlyDiscoFeed)
      data('switchwayf', [`${root}/ShibbolethDS-IDProviders.js`], earlyDiscoScript)
    },
    addOpenEnded() {
      page(
        'switchwayf',
        STEP_NAMES.flatMap((_, at) => withSteps(at + 1)),
        answer,
      )
    },
  }
}
