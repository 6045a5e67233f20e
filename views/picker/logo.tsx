import type { VNode } from 'preact'

/** Icons of this size or less turn to mush in the box. */
export const TINY = 16
const SAMPLE = 16

/** A box of fixed size with a plain symbol, which the image covers. Initials would read as an acronym. */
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
        // It keeps the outline that it has without a script.
        image.className = ''
      }
    }
  }
  judge()
  // These events do not bubble, so they are caught on the way down.
  for (const type of ['load', 'error']) root.addEventListener(type, judge, true)
}
