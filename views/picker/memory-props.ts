// What the picker is given about the visitor's remembered choices.
import type { Organisation } from '../props.js'

/** The strings on remembering that the picker needs in the browser. */
export const MEMORY_STRINGS = ['remember', 'remove', 'removed', 'undo'] as const

/** The strings on "always", which only our own page has. */
export const ALWAYS_STRINGS = [
  'always',
  'alwaysNote',
  'alwaysHolds',
  'alwaysEndsNote',
  'askAgain',
] as const

/** The strings that the script of a first visit does without. */
export const RETURN_STRINGS = [
  ...ALWAYS_STRINGS,
  ...(['remembered', 'remove', 'removed', 'undo'] as const),
]

export interface MemoryProps {
  /** With false, nothing can be stored, so the box for remembering is left out. */
  canRemember?: boolean
  /** The entry that the visitor has just removed. `at` is the place that it had among `remembered`. */
  undoable?: { idp: Organisation; at: number }
}

/** What our own page has in addition on a return visit. */
export interface AlwaysProps {
  /** The remembered organisation for which the page is skipped, if there is one. */
  holds?: Organisation
  /** The link that ends "always" and goes on with this login. */
  undoUrl: string
  /** The link's text: an address that ends "always" when it is typed, with no login under way. */
  undoAddress: string
}
