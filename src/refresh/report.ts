import { count } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { isRorStatus } from '../catalog/ror/status.js'
import type { SourceSpec } from './source.js'
import type { Update } from './update.js'

export type Outcome = 'updated' | 'unchanged' | 'failed'

/** `check` lists them all. */
const MOST_WARNINGS = 10

export function outcomeOf({ state, data }: Update): Outcome {
  return state.status.error ? 'failed' : data ? 'updated' : 'unchanged'
}

export function logUpdate(log: Logger, { label }: SourceSpec, update: Update): void {
  const { status } = update.state
  const { idps, services, updatedAt } = status
  const stays = isRorStatus(status)
    ? '; the last good names from ROR stay'
    : '; its last good data stays until it expires'
  for (const { severity, code, message, source, line } of update.problems.slice(0, MOST_WARNINGS)) {
    const kept = severity === 'error' && updatedAt ? stays : ''
    const event = severity === 'error' ? 'refresh-failed' : 'metadata-warning'
    log(severity, event, message + kept, { code, source, line })
  }
  const more = update.problems.length - MOST_WARNINGS
  if (more > 0) {
    const message = `${more} more warnings; \`idp-picker check\` lists them`
    log('warning', 'metadata-warning', message, { code: 'many-warnings', source: label })
  }
  const outcome = outcomeOf(update)
  if (outcome === 'failed') return
  if (isRorStatus(status)) {
    const { organisations } = status
    const message = `${outcome}: ${count(organisations, 'organisation')} from ROR`
    log('info', 'refreshed', message, { source: label, outcome, organisations })
  } else {
    const message = `${outcome}: ${count(idps, 'IdP')}, ${count(services, 'service')}`
    log('info', 'refreshed', message, { source: label, outcome, idps, services })
  }
}
