// `check`: reads the sources, and says what is in them and what is wrong.
import { count, type Problem, quote, withCommas } from '../../base/errors.js'
import { compile } from '../../catalog/build/compile.js'
import { locateAll } from '../../catalog/build/domains.js'
import { Catalog } from '../../catalog/catalog.js'
import { diagnose } from '../../diagnostics/diagnose.js'
import { type Entity, type Idp, isExpired } from '../../metadata/model.js'
import { mergeAll } from '../../refresh/assemble.js'
import type { InputState, SourceState } from '../../refresh/state.js'
import { clockOf } from '../../settings/parse.js'
import { machineFor, readKeys } from '../files/config.js'
import { type Call, idleFlags, settingsOf, usage } from './arguments.js'
import { readAll } from './read-all.js'
import { describeSummary, summarise } from './summary.js'
import { describeAdvice, describeProblem, print, printJson } from './terminal.js'

/** How many problems of one kind are printed. --json has them all. */
const MOST_OF_A_KIND = 10

function printProblems(problems: Problem[]): void {
  const seen = new Map<string, number>()
  for (const problem of problems) {
    const times = (seen.get(problem.code) ?? 0) + 1
    seen.set(problem.code, times)
    if (times <= MOST_OF_A_KIND || problem.severity === 'error') print(describeProblem(problem))
  }
  for (const [code, times] of seen) {
    if (times > MOST_OF_A_KIND) print(`… ${times} [${code}] in all; --json lists every one`)
  }
  if (problems.length > 0) print('')
}

function printSource({ source, reading, status }: SourceState): void {
  if (!reading) {
    print(`${source.label}: unusable`)
    return
  }
  const facts = [
    reading.format,
    count(status.idps, 'IdP'),
    count(status.services, 'service'),
    reading.overlays && count(reading.overlays.length, 'overlay'),
    reading.format === 'xml' && (reading.signer ? 'signature verified' : 'signature not checked'),
    reading.validUntil && `valid until ${new Date(reading.validUntil).toISOString()}`,
  ]
  print(`${source.label}: ${facts.filter(Boolean).join(', ')}`)
  // The certificates of a whole federation would fill the screen.
  if (reading.certificates.size > MOST_OF_A_KIND) return
  for (const [entityID, certificates] of reading.certificates) {
    for (const { sha1 } of certificates) print(`  certificate of ${entityID}: SHA-1 ${sha1}`)
  }
}

/** Entries of SWITCHwayf's list that have no IdP to be laid over. */
function idleOverlays(sources: SourceState[], idps: Idp[]): Problem[] {
  const known = new Set(idps.map(({ entityID }) => entityID))
  return sources.flatMap(({ source, reading }) =>
    (reading?.overlays ?? [])
      .filter(
        ({ entityID, hidden, singleSignOn }) => !hidden && !singleSignOn && !known.has(entityID),
      )
      .map(({ entityID }): Problem => {
        const message = `${quote(entityID)}: it has no 'SSO', and no source brings this IdP, so it is not offered`
        return {
          severity: 'warning',
          code: 'not-acted-on',
          message,
          source: source.label,
          entityID,
        }
      }),
  )
}

/** How many organisations ROR's dump has, and how many IdPs were joined to one. */
function joinedOf(idps: Idp[], ror?: InputState) {
  const organisations = ror?.status.organisations
  return organisations ? { organisations, joined: idps.filter((idp) => idp.ror).length } : undefined
}

function describeJoined(result: ReturnType<typeof joinedOf>, idps: number): string {
  if (!result) return 'unusable'
  const joined = `${withCommas(result.joined)} of ${count(idps, 'IdP')} joined`
  return `ROR, ${count(result.organisations, 'organisation')}, ${joined}`
}

export async function run(call: Call): Promise<number> {
  const { settings, demo, notices } = settingsOf(call)
  if (demo) throw usage('check needs a SOURCE, or a settings file that has one')
  // A key that cannot be used would stop `serve`, so it stops `check` too.
  readKeys(settings)
  const now = clockOf(settings)()
  const { pipeline, problems: found } = await readAll(settings, { purpose: 'check' })
  const { sources, ror } = pipeline.inputs
  const others = pipeline.sources.flatMap(({ listing }) => listing.others ?? [])
  const { disagreements, ...merged } = mergeAll(pipeline.inputs, settings)
  const hasEntities = sources.length === 0 || sources.some(({ reading }) => reading)
  // With a source missing, every IdP and service in it would be reported as unknown.
  const catalog =
    sources.every(({ reading, problems }) => reading || problems[0]?.code === 'source-expired') &&
    hasEntities
      ? Catalog.of(compile(merged, { builtAt: now, sources: [], languages: ['en'] }))
      : undefined
  const findings = { entries: pipeline.sources, catalog, disagreements }
  const { warnings, advice } = diagnose(settings, findings, machineFor(settings))
  const idle = idleFlags(call, ['port', 'host'], 'only serve listens')
  const problems = [
    ...notices,
    ...idle,
    ...found,
    ...warnings,
    ...(catalog ? idleOverlays(sources, merged.idps) : []),
  ]
  const idps = locateAll(merged.idps)
  const summary = { ...summarise(idps, merged.services, now), ror: joinedOf(idps, ror) }
  const errors = problems.filter(({ severity }) => severity === 'error').length

  if (call.flags.json) {
    const certificates = new Map(
      sources.flatMap((one) => [...(one.reading?.certificates ?? [])]).reverse(),
    )
    const report = <T extends Entity>(entity: T): object => ({
      ...entity,
      expires: entity.expires === undefined ? undefined : new Date(entity.expires).toISOString(),
      expired: isExpired(entity, now),
      certificates: certificates.get(entity.entityID),
    })
    printJson({
      idps: idps.map((idp) => ({ ...report(idp), hidden: idp.hidden ?? false })),
      services: merged.services.map(({ publicKeys: _, ...service }) => report(service)),
      problems,
      advice,
      passedOver: others,
      summary,
    })
  } else {
    printProblems(problems)
    for (const one of advice) print(`${describeAdvice(one)}\n`)
    sources.forEach(printSource)
    for (const path of others.slice(0, MOST_OF_A_KIND)) print(`${path}: passed over`)
    if (others.length > MOST_OF_A_KIND)
      print(`… ${others.length} passed over in all; --json lists every one`)
    if (ror) print(`${ror.source.label}: ${describeJoined(summary.ror, idps.length)}`)
    if (hasEntities) print(`\n${describeSummary(summary)}`)
    print(`\n${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`)
  }
  return errors > 0 || (call.flags.strict && problems.length > 0) ? 1 : 0
}
