// What the picker is given about the visitor's remembered choices.
import type { Organisation } from '../props.js'

/** The strings on remembering that the picker needs in the browser. */
export const MEMORY_STRINGS = ['remember', 'remove', 'removed', 'undo'] as const

export interface MemoryProps {
  /** With false, nothing can be stored, so the box for remembering is left out. */
  canRemember?: boolean
  /** The entry that the visitor has just removed. `at` is the place that it had among `remembered`. */
  undoable?: { idp: Organisation; at: number }
}
