// Reads from the picker's form what the visitor wants done with their remembered choices.
import type { Action } from '../../choice/actions.js'
import { choiceIn } from '../../choice/hints.js'
import {
  alwaysChosenAt,
  isEntryOf,
  type Remembered,
  type Remembering,
  type Removal,
} from '../../choice/memory.js'

const END_ALWAYS: Action = { kind: 'end-always' }

/** The fields with which the form changes what is remembered, and chooses nothing. */
export const CHANGE_FIELDS = ['forget', 'restore', 'ask']

export const choiceInForm = (form: URLSearchParams): string | undefined =>
  form.get('idp') || choiceIn(form)

/** The page names, in `alwaysFor`, the IdP that its box or its line on "always" is about. */
function choosing(form: URLSearchParams, id: string, always?: Remembered): Action[] {
  const named = form.get('alwaysFor') ?? ''
  const holds = always !== undefined && isEntryOf(always, named)
  const isAlways = id === named && (holds || form.has('always'))
  const how = form.has('remember') ? (isAlways ? 'here' : 'offer') : undefined
  return [...(holds && how !== 'here' ? [END_ALWAYS] : []), { kind: 'choose', id, how }]
}

/**
 * In a form without `alwaysFor`, as earlier releases made it, `always` needs no `remember`. `standing`
 * names the IdP for which "always" was already ticked, and that tick does not carry over to another.
 */
function choosingUnnamed(form: URLSearchParams, id: string): Action[] {
  const isAlways = form.has('always') && (form.get('standing') ?? id) === id
  const where: Remembering = form.get('always') === 'here' ? 'here' : 'everywhere'
  const how = isAlways ? where : form.has('remember') ? 'offer' : undefined
  const ends = form.has('standing') && !form.has('always')
  return [...(ends ? [END_ALWAYS] : []), { kind: 'choose', id, how }]
}

export function actionsIn(
  form: URLSearchParams,
  memory: Remembered[],
  service: string | undefined,
  removal: Removal | undefined,
): Action[] {
  const [removed, restored, id] = [form.get('forget'), form.get('restore'), choiceInForm(form)]
  const actions: Action[] = []
  if (removed) actions.push({ kind: 'remove', id: removed })
  if (restored && removal && isEntryOf(removal.entry, restored))
    actions.push({ kind: 'restore', removal })
  if (form.get('ask')) actions.push(END_ALWAYS)
  if (!id) return actions
  return actions.concat(
    form.has('alwaysFor')
      ? choosing(form, id, alwaysChosenAt(memory, service))
      : choosingUnnamed(form, id),
  )
}
