import { count, type Problem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { isRorStatus } from '../catalog/ror/status.js'
import type { SourceSpec } from './source.js'
import type { Update } from './update.js'

export type Outcome = 'updated' | 'unchanged' | 'failed'

/** `check` lists them all. */
const MOST_WARNINGS = 10
const MOST_ADVICE = 20

export function outcomeOf({ state, data }: Update): Outcome {
  return state.status.error ? 'failed' : data ? 'updated' : 'unchanged'
}

/** Logs each piece of advice once, for as long as it holds. */
export function adviser(log: Logger): (problems: Problem[]) => void {
  let told = new Set<string>()
  const keyOf = ({ source, message }: Problem): string => `${source} ${message}`
  return (problems) => {
    const times = new Map<string, number>()
    for (const { code, message, source, line } of problems.filter((one) => !told.has(keyOf(one)))) {
      const seen = times.get(code) ?? 0
      times.set(code, seen + 1)
      if (seen < MOST_ADVICE) log('warning', 'advice', message, { code, source, line })
      if (seen === MOST_ADVICE) {
        log('warning', 'advice', 'there are more of this kind; `idp-picker check` lists them', {
          code,
        })
      }
    }
    told = new Set(problems.map(keyOf))
  }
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
