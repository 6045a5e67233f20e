// What the page's script has in addition on a return visit: removing, undoing that, and "always".
import { type AlwaysStrings, alwaysFor } from '../pages/always.js'
import type { AlwaysProps } from '../picker/memory-props.js'
import type { Behaviour } from '../picker/picker.js'
import { idOf, type PickerProps } from '../props.js'

export type PageProps = PickerProps & { skipping: AlwaysProps; strings: AlwaysStrings }

export function returning({ action, skipping, strings, undoable }: PageProps): Behaviour {
  async function post(fields: Record<string, string>): Promise<boolean> {
    // Where "always" may begin or end, the server renders the page again to say what holds.
    if (skipping.holds || undoable) return false
    const init = { method: 'POST', body: new URLSearchParams(fields), redirect: 'manual' } as const
    const response = await fetch(action, init).catch(() => undefined)
    return response?.type === 'opaqueredirect'
  }
  return {
    onRemove: (idp) => post({ forget: idOf(idp) }),
    onRestore: (idp) => post({ restore: idOf(idp) }),
    under: (first) => alwaysFor(first, skipping, strings),
    // A URL with `q` always shows the picker, so Back does not send the visitor on to the IdP again.
    onChoose() {
      const skips = skipping.holds || document.querySelector('[name=always]:checked')
      if (!skips || /[?&]q=/.test(location.search)) return
      history.replaceState(history.state, '', `${action}${action.includes('?') ? '&' : '?'}q=`)
    },
  }
}
