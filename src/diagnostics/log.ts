// What a running picker writes to its log about refreshes and about its set-up.
import { count, type Problem } from '../base/errors.js'
import type { Logger } from '../base/log.js'
import { type Input, sourceOf } from '../refresh/input.js'
import type { InputState } from '../refresh/state.js'

/** `check` lists them all. */
const MOST_WARNINGS = 10
const MOST_ADVICE = 20

/** A problem, with the `name` that the settings give to its source. */
export type Logged = Problem & { sourceName?: string }

/** The log calls a source by its `name` if it has one, and then has the file or URL in `location`. */
const called = (location?: string, name?: string): { source?: string; location?: string } =>
  name ? { source: name, location } : { source: location }

function givenName(input: Input): string | undefined {
  if (input.kind === 'ror') return undefined
  // A file in a folder with no name is called by its path within the folder.
  if (input.folder && input.label.endsWith(input.name)) return undefined
  const usual = sourceOf({ ...input, name: undefined }, input.label).name
  return input.name === usual ? undefined : input.name
}

/** Logs each piece of advice once, for as long as it holds. */
export function adviser(log: Logger): (problems: Logged[]) => void {
  let told = new Set<string>()
  const keyOf = ({ source, message }: Problem): string => `${source} ${message}`
  return (problems) => {
    const times = new Map<string, number>()
    for (const { code, message, source, sourceName, line } of problems.filter(
      (one) => !told.has(keyOf(one)),
    )) {
      const seen = times.get(code) ?? 0
      times.set(code, seen + 1)
      if (seen < MOST_ADVICE)
        log('warning', 'advice', message, { code, ...called(source, sourceName), line })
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
  const name = givenName(source)
  const stays =
    source.kind === 'ror'
      ? '; the last good names from ROR stay'
      : '; its last good data stays until it expires'
  for (const { severity, code, message, source, line } of problems.slice(0, MOST_WARNINGS)) {
    const kept = severity === 'error' && updatedAt ? stays : ''
    const event = severity === 'error' ? 'refresh-failed' : 'metadata-warning'
    log(severity, event, message + kept, { code, ...called(source, name), line })
  }
  const more = problems.length - MOST_WARNINGS
  if (more > 0) {
    const message = `${more} more warnings; \`idp-picker check\` lists them`
    log('warning', 'metadata-warning', message, {
      code: 'many-warnings',
      ...called(source.label, name),
    })
  }
  if (outcome === 'failed') return
  const [content, counts] =
    source.kind === 'ror'
      ? [`${count(organisations, 'organisation')} from ROR`, { organisations }]
      : [`${count(idps, 'IdP')}, ${count(services, 'service')}`, { idps, services }]
  log('info', 'refreshed', `${outcome}: ${content}`, {
    ...called(source.label, name),
    outcome,
    ...counts,
  })
}

export function logRefusal(log: Logger, { code, message }: Problem): void {
  log('error', 'compile-failed', `the catalog stays as it was: ${message}`, { code })
}
