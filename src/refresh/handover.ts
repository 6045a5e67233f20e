// What passes from one pipeline to the next when the settings change.
import { InputError } from '../base/errors.js'
import type { Input } from './input.js'
import { type InputState, restore } from './state.js'

/** Faults of a server, which may well pass by themselves. */
const PASSING = ['unreachable', 'timeout', 'truncated']

const iconsOf = (input: Input): string | undefined =>
  input.kind === 'ror' ? undefined : input.iconDir

/** The state that an input had under the old settings, if its data is still good under the new ones. */
export function carriedOver(source: Input, old: InputState[] = []): InputState | undefined {
  const state = old.find((one) => one.source.id === source.id)
  if (!state?.data || (source.remote && iconsOf(state.source) !== iconsOf(source))) return undefined
  try {
    // This throws if the data was signed with a certificate that the settings no longer have.
    restore(source, state.data)
    return { ...state, source, status: { ...state.status, name: source.name } }
  } catch {
    return undefined
  }
}

/**
 * Refuses settings under which an input has no data, unless it had none before either. A new feed whose server is
 * down is let through, as at a start, if it takes the place of no other.
 */
export function refuseIfWorse(old: InputState[], next: InputState[]): void {
  const served = new Set(next.flatMap(({ source, data }) => (data ? source.id : [])))
  const hasLost = old.some(({ source, data }) => data && !served.has(source.id))
  const wereLacking = new Set(old.flatMap(({ source, data }) => (data ? [] : source.id)))
  for (const {
    source,
    data,
    problems: [problem],
  } of next) {
    if (data || !problem || wereLacking.has(source.id)) continue
    const isExpiredMember = 'folder' in source && problem.code === 'source-expired'
    if (isExpiredMember || (!hasLost && PASSING.includes(problem.code))) continue
    throw new InputError(problem.code, problem.message, problem)
  }
}
