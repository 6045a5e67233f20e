// Everything that the operator should hear about a set-up once its sources have been read.
// `check`, start-up and `build` all ask here, so each of them says the same.
import { type Problem, quote } from '../base/errors.js'
import type { Disagreement } from '../catalog/build/copies.js'
import type { Catalog } from '../catalog/catalog.js'
import { sourceOf } from '../refresh/input.js'
import type { SourceEntry } from '../refresh/pipeline.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { emptiedSource } from './filters.js'
import type { Logged } from './log.js'
import { type Machine, settingsWithNoEffect, unusedBy } from './no-effect.js'
import { aboutServices, noServiceKnown } from './services.js'

/** What a run of the pipeline has come to. With no `catalog`, only the settings and files are judged. */
export interface Findings {
  entries: SourceEntry[]
  catalog?: Catalog
  disagreements?: Disagreement[]
}

export interface Diagnosis {
  /** Something is wrong, or has no effect. These fail `check --strict`. */
  warnings: Problem[]
  /** The set-up is sound, but may not be what the operator means. */
  advice: Problem[]
}

function describe({ entityID, facts, source, usedSource }: Disagreement): Problem {
  const message = `${quote(entityID)} differs in ${facts.join(', ')} from its copy in ${usedSource}, which is the one used; remove or exclude the copy that is wrong`
  return { severity: 'warning', code: 'copies-differ', message, source, entityID }
}

/** Adds the `name` that the settings give to each problem's source, for the log. */
function withSourceNames(problems: Problem[], entries: SourceEntry[]): Logged[] {
  const names = new Map<string | undefined, string | undefined>()
  for (const { settings, states } of entries.filter((entry) => entry.settings.name)) {
    for (const { label, name } of [sourceOf(settings), ...states.map(({ source }) => source)])
      names.set(label, name)
  }
  return problems.map((one) =>
    names.has(one.source) ? { ...one, sourceName: names.get(one.source) } : one,
  )
}

export function diagnose(settings: Settings, findings: Findings, machine: Machine): Diagnosis {
  const { entries, catalog, disagreements = [] } = findings
  const warnings: Problem[] = [
    ...settingsWithNoEffect(settings, machine),
    ...entries.flatMap((entry) => [
      ...(entry.listing.problems ?? []),
      ...unusedBy(entry, machine),
      ...emptiedSource(entry, settings.idps),
    ]),
    ...disagreements.map(describe),
  ]
  const advice: Problem[] = []
  const hasIdps = entries.some(({ states }) => states.some(({ status }) => status.idps > 0))
  const setup = catalog && { catalog, settings, now: clockOf(settings)() }
  for (const [code, message] of setup ? aboutServices(setup, machine.hasKey) : []) {
    const isAdvice =
      code === 'no-service' ||
      (code === 'no-endpoints' && !settings.sp) ||
      // A file may well hold services alone, and be checked or built by itself.
      (code === 'nothing-offered' && !hasIdps)
    ;(isAdvice ? advice : warnings).push({ severity: 'warning', code, message })
  }
  for (const [code, message] of setup ? noServiceKnown(setup) : [])
    advice.push({ severity: 'warning', code, message })
  return { warnings: withSourceNames(warnings, entries), advice }
}
