// Keyboard navigation in the picker.

/**
 * Arrow keys move the focus through the rows and the search box, in the order of the page, and
 * typing on a row goes to the box. Rows are real buttons, so Enter and screen readers need no help.
 */
export function moveFocus(event: KeyboardEvent, input: HTMLInputElement | null): void {
  const unfolded = '.idp:not(details:not([open]) *), #q'
  const stops = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>(unfolded)]
  const at = stops.indexOf(event.target as HTMLElement)
  if (at < 0 || event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  if (step) {
    event.preventDefault()
    // From the last stop, the down arrow wraps round to the first.
    stops[(at + step) % stops.length]?.focus()
  } else if (/^(\S|Backspace|Escape)$/.test(event.key)) input?.focus()
}
