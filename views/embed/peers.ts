// What all the elements on a page have in common.

/** For each element, a function that makes it read localStorage and ask the server again. */
export const peers = new Map<HTMLElement, () => void>()

export function reloadAll(except?: HTMLElement): void {
  for (const [element, reload] of peers) if (element !== except) reload()
}

/** The visitor has unticked "Remember". That holds in every element until the page is left. */
export let declined = false

export function onRememberChange({ target }: Event): void {
  const { name, checked } = target as HTMLInputElement
  if (name !== 'remember') return
  declined = !checked
  for (const [{ shadowRoot }] of peers) {
    const box = shadowRoot?.querySelector<HTMLInputElement>('[name=remember]')
    if (box) box.checked = checked
  }
}
