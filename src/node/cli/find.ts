// "Why is it not in the list?": every IdP that a text matches, with where it is from and whether it is on offer.

import { append, memoizeFor, own, unique } from '../../base/data.js'
import { type Place, type Problem, quote } from '../../base/errors.js'
import { compile } from '../../catalog/build/compile.js'
import { labelled } from '../../catalog/build/labels.js'
import { Catalog } from '../../catalog/catalog.js'
import { displayName, skeletonOf } from '../../catalog/naming.js'
import { find, type Prior } from '../../catalog/query/find.js'
import { Offer } from '../../catalog/query/offer.js'
import { EVERY_KIND } from '../../catalog/query/offer-key.js'
import { type ListedIdp, rowId } from '../../catalog/snapshot/format.js'
import { readEntities } from '../../catalog/snapshot/snapshot.js'
import {
  aboutAsker,
  type Explanation,
  explain,
  explainPrior,
  isUnlisted,
  type Likelihood,
  objectionOf,
} from '../../diagnostics/explain.js'
import { aboutFederation } from '../../diagnostics/federation.js'
import { idleProfiles } from '../../diagnostics/filters.js'
import {
  describeNotice,
  describePlacement,
  noticesFor,
  type Placement,
  placementOf,
} from '../../diagnostics/placement.js'
import { Directory, type LookUp } from '../../mdq/directory.js'
import { passes, selectionFilter } from '../../metadata/filters.js'
import { type Idp, isExpired } from '../../metadata/model.js'
import { assemble, mergeAll } from '../../refresh/assemble.js'
import { allOf, type Inputs, type SourceState } from '../../refresh/state.js'
import { clockOf, looksUp } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { LastGood } from '../files/last-good.js'
import { proxiedFetch } from '../network/proxy.js'
import { readPopularity } from '../usage/popularity.js'
import { type Call, idleFlags, settingsOf, usage } from './arguments.js'
import { readAll } from './read-all.js'
import { describeProblem, print, printError, printJson, where } from './terminal.js'

const MOST_MATCHES = 20

interface Finding extends Explanation, Place, Partial<Placement> {
  entityID: string
  name?: string
  matched: { field: string; text: string; close: boolean }
  prior: Likelihood
  /** Where else it stands. */
  alsoIn: Place[]
}

/** A source that is refused just now has only its last good data, and so no lines. */
const idpsIn = memoizeFor(
  ({ reading, data }: SourceState): Idp[] => reading?.idps ?? (data ? readEntities(data).idps : []),
)

/** Every IdP that was read, with nothing hidden or left out, so that the search can find it. */
function everything({ sources: states, ror }: Inputs, settings: Settings): Offer {
  const unfiltered = states.map((state) => ({
    ...state,
    source: { ...state.source, include: undefined, exclude: undefined },
  }))
  const merged = mergeAll({ sources: unfiltered, ror }, settings)
  // Copies may differ in their names, and a caller may know any of them.
  const names = new Map<string, string[]>()
  for (const { entityID, names: own } of states.flatMap(idpsIn)) {
    for (const name of Object.values(own)) append(names, entityID, name)
  }
  const idps = merged.idps.map((idp) => {
    const otherNames = [...(idp.otherNames ?? []), ...(names.get(idp.entityID) ?? [])]
    return { ...idp, otherNames, hidden: undefined, expires: undefined }
  })
  const snapshot = compile({ ...merged, idps }, { builtAt: 0, sources: [], languages: ['en'] })
  return new Offer(Catalog.of(snapshot), { now: 0, services: 'any', kinds: EVERY_KIND })
}

/** The copies of an IdP, with the one that counts first. `objection` is why its source leaves it out. */
function copiesOf(
  entityID: string,
  states: SourceState[],
  { idps: tables }: Settings,
  now: number,
): (Place & { objection?: string })[] {
  const copies = states.flatMap((state) => {
    const { source, reading } = state
    const read = idpsIn(state).find((one) => one.entityID === entityID)
    if (!read) return []
    const idp = labelled(read, source, tables)
    const filter = selectionFilter(source.include, source.exclude)
    const objection = passes(filter, entityID, idp.traits) ? undefined : objectionOf(filter, idp)
    const place = reading?.places?.get(entityID)
    const rank = objection ? 2 : Number(isExpired(idp, now))
    return { source: place?.source ?? source.label, line: place?.line, objection, rank }
  })
  return copies.sort((a, b) => a.rank - b.rank)
}

/** Nothing is known of these but their text, in which each word is looked for. */
function skipped(query: string, states: SourceState[]): Finding[] {
  // Of an e-mail address, the last two labels: the entry's scope may lie above its domain.
  const words = (query.includes('@') ? query.split(/[@.]/).slice(-2) : query.split(/\s+/))
    .map(skeletonOf)
    .filter(Boolean)
  return states.flatMap(({ reading }) =>
    (reading?.problems ?? []).flatMap(({ code, entityID, message, source, line }): Finding[] => {
      if (code !== 'bad-entity' || !entityID || words.length === 0) return []
      const text = skeletonOf(`${entityID} ${reading?.places?.get(entityID)?.text ?? ''}`)
      if (!words.every((word) => text.includes(word))) return []
      const why = `it was skipped when it was read: ${message.replace(/^.*?": (skipped: )?/s, '')}`
      const matched = { field: 'entry', text: query, close: false }
      const verdict = { offered: false, routes: [], reason: 'skipped' as const, why }
      return [
        { entityID, matched, prior: { total: 0, parts: {} }, source, line, alsoIn: [], ...verdict },
      ]
    }),
  )
}

const sureFirst = (a: Pick<Finding, 'matched'>, b: typeof a): number =>
  Number(a.matched.close) - Number(b.matched.close)

function matchesIn(
  offer: Offer,
  query: string,
  prior?: Prior,
): { idp: ListedIdp; matched: Finding['matched'] }[] {
  const { results } = find(offer, query, { language: 'en', limit: MOST_MATCHES + 1, prior })
  const found = results.map(({ idp, match, close = false }) => ({ idp, match, close }))
  // A part of an entityID is no way for a visitor to search, but it is for a help desk.
  const ids = new Set(found.map(({ idp }) => rowId(idp)))
  for (const idp of /[:/.]/.test(query) ? offer.catalog.idps.all() : []) {
    if (idp.entityID.includes(query) && !ids.has(rowId(idp)))
      found.push({ idp, match: undefined, close: false })
  }
  const described = found.map(({ idp, match, close }) => ({
    idp,
    matched: { field: match?.field ?? 'entityID', text: match?.text ?? idp.entityID, close },
  }))
  return described.sort(sureFirst).slice(0, MOST_MATCHES + 1)
}

const signed = (part: number): string => `${part < 0 ? '' : '+'}${part.toFixed(2)}`

function describePrior({ total, parts }: Likelihood): string[] {
  const named = Object.entries(parts).map(([signal, part]) => `${signal} ${signed(part)}`)
  return named.length > 0 ? [`  prior     ${signed(total)}: ${named.join(', ')}`] : []
}

function describe({
  name,
  entityID,
  matched,
  prior,
  offered,
  why,
  alsoIn,
  ...place
}: Finding): string {
  const at = (one: Place): string => where(one).replace(/: $/, '')
  return [
    name ?? entityID,
    `  entityID  ${entityID}`,
    `  from      ${at(place)}${alsoIn.length > 0 ? ` (also in ${alsoIn.map(at).join(', ')})` : ''}`,
    ...describePlacement(place),
    `  matched   ${matched.field} ${quote(matched.text)}${matched.close ? ', but not exactly' : ''}`,
    ...describePrior(prior),
    `  offered   ${offered ? 'yes' : 'NO'}: ${why}\n`,
  ].join('\n')
}

export async function run(call: Call): Promise<number> {
  const [query, ...operands] = call.operands
  if (!query?.trim()) throw usage('find needs a name, a domain or an entityID')
  const { settings, demo, notices } = settingsOf({ ...call, operands })
  const store = new LastGood(settings, () => {})
  const { pipeline, problems } = await readAll(settings, { purpose: 'check', store })
  const { inputs } = pipeline
  const states = inputs.sources
  problems.push(...pipeline.sources.flatMap(({ listing }) => listing.problems ?? []))
  const now = clockOf(settings)()
  const catalog = Catalog.of(assemble(inputs, settings, { demo }).snapshot)
  const { sp } = settings
  const lookedUp = new Map<string, LookUp>()
  const setup = { catalog, settings, now, lookedUp }
  if (sp && looksUp(settings) && isUnlisted(setup, sp)) {
    const directory = new Directory(settings, proxiedFetch, () => {})
    lookedUp.set(sp, await directory.find(sp, { client: '', keepAlive: () => {} }))
  }

  const popularity = await readPopularity(settings)
  const all = everything(inputs, settings)
  const { prior, likelihoodOf } = explainPrior({ ...setup, popularity }, all.catalog, sp)
  const read = matchesIn(all, query.trim(), prior).map(({ idp, matched }): Finding => {
    const { entityID } = idp
    const served = catalog.positionOf(rowId(idp))
    const used = served === undefined ? idp : catalog.idps.get(served)
    const copies = copiesOf(entityID, states, settings, now)
    if (used.fromSettings && own(settings.idps, entityID))
      copies.unshift({ source: 'the settings' })
    const [first, ...others] = copies
    const why = `include or exclude on its source leaves it out: ${first?.objection}`
    const verdict = explain(setup, idp, sp) ?? {
      offered: false,
      routes: [],
      reason: 'source-filter',
      why,
    }
    const alsoIn = others.map(({ source, line }) => ({ source, line }))
    return {
      entityID,
      name: displayName(used, 'en'),
      matched,
      prior: likelihoodOf(idp),
      source: first?.source,
      line: first?.line,
      alsoIn,
      ...placementOf(setup, used, sp),
      ...verdict,
    }
  })
  const found = [...read, ...skipped(query, states)].sort(sureFirst)
  const [matches, more] = [found.slice(0, MOST_MATCHES), found.length > MOST_MATCHES]
  const refusals = allOf(inputs).flatMap((one) =>
    one.outcome === 'failed' ? one.source.label : [],
  )
  const refused = problems.filter(({ source = '' }) => refusals.includes(source))
  // With no match, the IdP may be in what was not read.
  const unread = problems.filter(
    ({ code, entityID }) => code === 'passed-over' || (code === 'bad-entity' && !entityID),
  )
  const errors = problems.filter(({ severity }) => severity === 'error')
  // A request may name a profile, and then gets less than the verdicts here say.
  const profiles = idleProfiles(setup, sp).slice(0, MOST_MATCHES)
  // With a source missing, every IdP and service in it would be reported as unknown.
  const ofSettings = (errors.length > 0 ? [] : [...aboutFederation(setup)])
    .slice(0, MOST_MATCHES)
    .map(([code, message]): Problem => ({ severity: 'warning', code, message }))
  const atTop = noticesFor(setup, sp)
  const told = unique([
    ...errors,
    ...refused,
    ...profiles,
    ...ofSettings,
    ...(matches.length === 0 ? unread : []),
  ])
  const service = sp ? { entityID: sp, problem: aboutAsker(setup, sp) } : null
  if (call.flags.json) printJson({ query, service, notices: atTop, matches, more, problems: told })
  else {
    const idle = idleFlags(call, ['port', 'host', 'key'], 'find neither listens nor signs')
    for (const problem of [...notices, ...idle, ...told]) printError(describeProblem(problem))
    const remark = service?.problem ? ` (${service.problem})` : ''
    print(service ? `For the service ${sp}${remark}\n` : 'For any service; name one with --sp\n')
    for (const notice of atTop) print(`Notice at the top: ${describeNotice(notice)}\n`)
    for (const finding of matches) print(describe(finding))
    if (more) print(`These are the best ${MOST_MATCHES}, and there are more.`)
    const scope = errors.length > 0 ? ' in the sources that could be read' : ''
    if (matches.length === 0) print(`No IdP matches ${quote(query)}${scope}.`)
  }
  return errors.length > 0 ? 1 : 0
}
