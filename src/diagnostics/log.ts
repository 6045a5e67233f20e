// What a running picker writes to its log about refreshes and about its set-up.
import { count, type Problem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import type { InputState } from '../refresh/state.js'

/** `check` lists them all. */
const MOST_WARNINGS = 10
const MOST_ADVICE = 20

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

export function logUpdate(log: Logger, { source, status, problems, outcome }: InputState): void {
  const { idps, services, organisations = 0, updatedAt } = status
  const stays =
    source.kind === 'ror'
      ? '; the last good names from ROR stay'
      : '; its last good data stays until it expires'
  for (const { severity, code, message, source, line } of problems.slice(0, MOST_WARNINGS)) {
    const kept = severity === 'error' && updatedAt ? stays : ''
    const event = severity === 'error' ? 'refresh-failed' : 'metadata-warning'
    log(severity, event, message + kept, { code, source, line })
  }
  const more = problems.length - MOST_WARNINGS
  if (more > 0) {
    const message = `${more} more warnings; \`idp-picker check\` lists them`
    log('warning', 'metadata-warning', message, { code: 'many-warnings', source: source.label })
  }
  if (outcome === 'failed') return
  const [content, counts] =
    source.kind === 'ror'
      ? [`${count(organisations, 'organisation')} from ROR`, { organisations }]
      : [`${count(idps, 'IdP')}, ${count(services, 'service')}`, { idps, services }]
  log('info', 'refreshed', `${outcome}: ${content}`, { source: source.label, outcome, ...counts })
}

export function logRefusal(log: Logger, { code, message }: Problem): void {
  log('error', 'compile-failed', `the catalog stays as it was: ${message}`, { code })
}
