import { count } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import type { SourceSpec } from './source.js'
import type { Update } from './update.js'

export type Outcome = 'updated' | 'unchanged' | 'failed'

/** `check` lists them all. */
const MOST_WARNINGS = 10

export function outcomeOf({ state, data }: Update): Outcome {
  return state.status.error ? 'failed' : data ? 'updated' : 'unchanged'
}

export function logUpdate(log: Logger, { label }: SourceSpec, update: Update): void {
  const { idps, services, updatedAt } = update.state.status
  for (const { severity, code, message, source, line } of update.problems.slice(0, MOST_WARNINGS)) {
    const kept =
      severity === 'error' && updatedAt ? '; its last good data stays until it expires' : ''
    const event = severity === 'error' ? 'refresh-failed' : 'metadata-warning'
    log(severity, event, message + kept, { code, source, line })
  }
  const more = update.problems.length - MOST_WARNINGS
  if (more > 0) {
    const message = `${more} more warnings; \`idp-picker check\` lists them`
    log('warning', 'metadata-warning', message, { code: 'many-warnings', source: label })
  }
  const outcome = outcomeOf(update)
  if (outcome !== 'failed') {
    const message = `${outcome}: ${count(idps, 'IdP')}, ${count(services, 'service')}`
    log('info', 'refreshed', message, { source: label, outcome, idps, services })
  }
}
