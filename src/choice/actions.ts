// What each of the visitor's actions does to the remembered choices. docs/picker.md has the same as a table.
import {
  forget,
  type Remembered,
  type Remembering,
  type Removal,
  remember,
  restore,
  withoutAlways,
} from './memory.js'

export type Action =
  /** Without `how`, the visitor has unticked "remember my choice". */
  | { kind: 'choose'; id: string; how?: Remembering }
  | { kind: 'end-always' }
  | { kind: 'remove'; id: string }
  | { kind: 'restore'; removal: Removal }

export function after(memory: Remembered[], action: Action, service?: string): Remembered[] {
  switch (action.kind) {
    case 'choose':
      return action.how
        ? remember(memory, action.id, service, action.how)
        : forget(memory, action.id)
    case 'end-always':
      return withoutAlways(memory, service)
    case 'remove':
      return forget(memory, action.id)
    case 'restore':
      return restore(memory, action.removal)
  }
}
