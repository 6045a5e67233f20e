import type { VNode } from 'preact'

const TONES = 6
/** Icons of this size or less turn to mush in the box. */
export const TINY = 16

/** The initials of the first and the last capitalised word, or else the first letter. */
function initials(name: string): string {
  let letters = ''
  for (let at = 0; at >= 0 && name[at] !== '('; at = name.indexOf(' ', at) + 1 || -1) {
    const letter = name.charAt(at)
    if (letter !== letter.toLowerCase()) letters = letters.charAt(0) + letter
  }
  return letters || (/[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase() ?? '')
}

/** A box of fixed size with a monogram, which the image covers. */
export function LogoBox({ name, src }: { name: string; src?: string | null }): VNode {
  const tone = (name.length + name.charCodeAt(name.length >> 1)) % TONES
  const letters = initials(name)
  return (
    <span class={`logo tone-${tone}`} data-initials={letters} aria-hidden="true">
      {src && <img key={src} src={src} alt="" data-initials={letters} loading="lazy" />}
    </span>
  )
}
