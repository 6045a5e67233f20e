// Shows an IdP's logo, and deals with images that are broken, tiny or white.
import type { VNode } from 'preact'

/** An image this many pixels wide or less would be blurred in the box, so it is not shown. */
export const TINY = 16
const SAMPLE = 16

/**
 * A box of fixed size for a logo. Without an image it shows a plain symbol, and not initials, which
 * would be taken for the organisation's acronym.
 */
export function LogoBox({ src, anonymous }: { src?: string | null; anonymous?: boolean }): VNode {
  return (
    <span class="logo">
      {src && (
        <img
          key={src}
          src={src}
          alt=""
          loading="lazy"
          crossOrigin={anonymous ? 'anonymous' : undefined}
        />
      )}
    </span>
  )
}

/** Whether most of what is drawn would vanish on white. Throws for an image from another origin. */
function isLight(image: HTMLImageElement): boolean {
  const canvas = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D
  canvas.drawImage(image, 0, 0, SAMPLE, SAMPLE)
  const { data } = canvas.getImageData(0, 0, SAMPLE, SAMPLE)
  let [drawn, light] = [0, 0]
  for (let at = 0; at < data.length; at += 4) {
    const [red = 0, green = 0, blue = 0, alpha = 0] = data.subarray(at, at + 4)
    drawn += alpha
    if (red + green + blue > 680) light += alpha
  }
  // An image that fills its box has a background of its own.
  return light > 0.75 * drawn && drawn < 0.97 * 255 * SAMPLE * SAMPLE
}

/** Hides each logo under `root` that turns out broken or tiny, and puts each white one on dark. */
export function watchLogos(root: Document | ShadowRoot): void {
  const judge = (): void => {
    for (const image of root.querySelectorAll<HTMLImageElement>('.logo img:not([class])')) {
      if (!image.complete) continue
      image.hidden = image.naturalWidth <= TINY
      try {
        image.className = isLight(image) ? 'light' : 'dark'
      } catch {
        // The image cannot be inspected, so it keeps the default outline.
        image.className = ''
      }
    }
  }
  judge()
  // These events do not bubble, so they are caught on the way down.
  for (const type of ['load', 'error']) root.addEventListener(type, judge, true)
}
