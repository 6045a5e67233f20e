// Reports the final text of each search. It only listens to the picker's events, so that a page which
// counts no searches need not load it. The server decides whether the text has a sure result.
import type { PickerProps } from '../props.js'
import { sendBeacon } from './beacon.js'
import { toSend } from './text.js'

/**
 * `root` holds the picker. `counted` is a text that the server has dealt with already. The function that
 * is returned ends the search and the watching.
 */
export function watchSearches(
  root: EventTarget,
  { api, carried }: Pick<PickerProps, 'api' | 'carried'>,
  counted = '',
): () => void {
  const url = `${api.replace('/api/search?', '/api/searched?')}&${new URLSearchParams(carried)}`
  const done = new Set(['', '@', toSend(counted)])
  const watching = new AbortController()
  /** What the box holds, and what it held before the visitor began to delete. */
  let [text, typed] = ['', '']

  function finish(): void {
    // What is left of a half-deleted e-mail address is the user's name.
    const q = toSend(!text || /[@＠]/.test(typed) ? typed : text)
    if (!done.has(q)) sendBeacon(url, { q })
    done.add(q)
    text = typed = ''
  }

  function on<Kind extends Event>(
    target: EventTarget,
    type: string,
    listener: (event: Kind, box?: HTMLInputElement) => unknown,
  ): void {
    const handle = (event: Event): void => {
      const box = event.target as HTMLInputElement
      listener(event as Kind, box.id === 'q' ? box : undefined)
    }
    target.addEventListener(type, handle, { signal: watching.signal })
  }

  on<InputEvent>(root, 'beforeinput', ({ isComposing }, box) => {
    const isReplaced = box && !box.selectionStart && box.selectionEnd === box.value.length
    if (isReplaced && !isComposing) finish()
  })
  on<InputEvent>(root, 'input', ({ inputType }, box) => {
    if (!box) return
    // After a text has been reported, deleting it key by key is no new search.
    const isDeleting = inputType?.startsWith('delete')
    if (isDeleting && !typed) return
    text = box.value
    if (!text) finish()
    else if (!isDeleting) typed = text
  })
  // The picker takes Enter for itself, unless that only ends a composition.
  on<KeyboardEvent>(root, 'keydown', ({ key, defaultPrevented }, box) => {
    if (box && key === 'Enter' && defaultPrevented) finish()
  })
  on<SubmitEvent>(root, 'submit', ({ submitter, defaultPrevented }) => {
    // The server counts a search that is submitted to it, and a sure result needs no second look.
    const isForServer = !defaultPrevented && !submitter?.hasAttribute('name')
    if (isForServer || submitter?.closest('.found')) text = typed = ''
    else finish()
  })
  on(window, 'pagehide', finish)
  on(document, 'visibilitychange', finish)
  return () => {
    finish()
    watching.abort()
  }
}
