// Keeps the second half of a double tap or double click from acting on what the first half has put
// under the pointer.

/** A second click within this many milliseconds and pixels of the first is part of the same gesture. */
const SAME_MS = 500
const SAME_PX = 30

/**
 * Call this with a click that shows, moves or removes something, such as the click that opens a dialog.
 * Further clicks of the same gesture then do nothing, wherever in the window they land. The keyboard is
 * never held up, and neither is a click at another place.
 */
export function guardGesture(first: MouseEvent): void {
  // A click that a key or a script has made has no count.
  if (!first.detail) return
  const swallow = (next: MouseEvent): void => {
    const distance = Math.hypot(next.clientX - first.clientX, next.clientY - first.clientY)
    if (next === first || !next.detail || distance > SAME_PX) return
    next.preventDefault()
    next.stopImmediatePropagation()
  }
  const options = { capture: true, signal: AbortSignal.timeout(SAME_MS) }
  // Without its mousedown, the second click neither moves the focus nor selects text.
  for (const type of ['mousedown', 'click'] as const) addEventListener(type, swallow, options)
}

/** Guards a click on any button inside the element that listens, since each may move what is under the pointer. */
export function guardButtons(event: MouseEvent): void {
  if ((event.target as Element).closest('button')) guardGesture(event)
}
