import type { VNode } from 'preact'

const TONES = 6
/** Icons of this size or less turn to mush in the box. */
export const TINY = 16

/** The initials of the first and the last capitalised word, or else the first letter. */
function initials(name: string): string {
  const capitals = name.replace(/\(.*/, '').match(/(?<=^|\s)\p{Lu}/gu)
  if (capitals) return capitals[0] + (capitals.length > 1 ? (capitals.at(-1) ?? '') : '')
  return /[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase() ?? ''
}

/** Uncovers the monogram if the image has turned out broken or tiny. */
export function hideIfUnusable(image: HTMLImageElement): void {
  if (image.complete) image.hidden = image.naturalWidth <= TINY
}

const onSettled = (event: Event): void => hideIfUnusable(event.target as HTMLImageElement)

/** A box of fixed size with a monogram, which the image covers. */
export function Logo({ name, src }: { name: string; src?: string | null }): VNode {
  const tone = (name.length + name.charCodeAt(name.length >> 1)) % TONES
  return (
    <span class={`logo tone-${tone}`} data-initials={initials(name)} aria-hidden="true">
      {src && (
        <img key={src} src={src} alt="" loading="lazy" onLoad={onSettled} onError={onSettled} />
      )}
    </span>
  )
}
