// Settings that are given and have no effect.
import { type Problem, quote } from '../base/errors.js'
import { isUrl, sourceOf } from '../refresh/input.js'
import type { SourceEntry } from '../refresh/pipeline.js'
import type { Optional } from '../refresh/unused.js'
import type { Settings, SourceSettings } from '../settings/schema.js'

/** What a diagnosis needs to know of the machine that the settings are for. */
export interface Machine {
  isFolder(path: string): boolean
  env: Record<string, string | undefined>
  /** Whether the signing key of this table of [services] is set. */
  hasKey(entityID: string): boolean
}

export function noEffect(what: string, why: string, source?: string): Problem {
  const message = `${what} has no effect, as ${why}`
  return { severity: 'warning', code: 'no-effect', message, source }
}

function* inSource(source: SourceSettings, { isFolder }: Machine): Generator<Problem> {
  const { label, remote } = sourceOf(source)
  if (source.dangerouslyAcceptUnsigned && (!remote || source.certs.length > 0)) {
    const why = remote ? 'a source with certs is always verified' : 'only a URL needs it'
    yield noEffect('dangerouslyAcceptUnsigned', `${why}; remove it`, label)
  }
  if (source.passwordEnv && !/^https?:\/\/[^/@]+@/i.test(source.location)) {
    yield noEffect('passwordEnv', 'the URL names no user; write it as https://USER@host/…', label)
  }
  for (const name of ['iconDir', 'certDir'] as const) {
    const folder = source[name]
    if (folder && !isFolder(folder)) {
      yield noEffect(name, `there is no folder ${quote(folder)}; correct the path`, label)
    }
  }
}

function* inServices({ services }: Settings, { env }: Machine): Generator<Problem> {
  for (const [entityID, service] of Object.entries(services)) {
    const { keyEnv, keyFile } = service
    const of = `of the service ${quote(entityID)}`
    if (keyEnv && keyFile && env[keyEnv]) {
      yield noEffect(`keyFile ${of}`, `the key in ${keyEnv} is used; unset that, or remove keyFile`)
    }
    for (const name of ['cert', 'signatureAlgorithm'] as const) {
      // An algorithm also applies to a key from the defaults, or to the keys of those that inherit it.
      const related = entityID === '*' ? Object.values(services) : [services['*']]
      const isShared =
        name === 'signatureAlgorithm' && related.some((one) => one?.keyEnv || one?.keyFile)
      if (service[name] && !keyEnv && !keyFile && !isShared) {
        yield noEffect(`${name} ${of}`, 'it has no key; give it a keyFile or keyEnv')
      }
    }
  }
}

function* inLook({ look, idps, offline, languages, strings }: Settings): Generator<Problem> {
  const remote = 'offline shows no remote logo; name a file instead'
  if (offline && look.logo && isUrl(look.logo)) yield noEffect('look.logo', remote)
  for (const [entityID, { icon }] of Object.entries(idps)) {
    if (!icon) continue
    const what = `the icon of ${quote(entityID)}`
    if (look.logos === 'none') yield noEffect(what, 'look.logos is "none"; remove one of the two')
    else if (offline && isUrl(icon)) yield noEffect(what, remote)
  }
  for (const tag of Object.keys(strings)) {
    // English stands in for any string that a language lacks.
    if (languages && tag !== 'en' && !languages.includes(tag)) {
      yield noEffect(`[strings.${tag}]`, `languages leaves out "${tag}"; add it there`)
    }
  }
}

function* inUsage({ usage }: Settings): Generator<Problem> {
  if (usage?.passwordEnv && !/^postgres(ql)?:/i.test(usage.store))
    yield noEffect('usage.passwordEnv', 'only PostgreSQL has a password; remove it')
}

function* inServer({ countryHeader, trustedProxies }: Settings): Generator<Problem> {
  if (countryHeader && trustedProxies.length === 0)
    yield noEffect('countryHeader', 'only a trusted proxy is believed; add yours to trustedProxies')
}

/** What can be told without reading any source. */
export function settingsWithNoEffect(settings: Settings, machine: Machine): Problem[] {
  const inSources = settings.sources.flatMap((source) => [...inSource(source, machine)])
  const mdq = settings.offline && settings.mdq.length > 0
  const ofMdq = mdq ? [noEffect('[[mdq]]', 'offline makes no request; remove one of the two')] : []
  return [
    ...ofMdq,
    ...inSources,
    ...inServices(settings, machine),
    ...inLook(settings),
    ...inUsage(settings),
    ...inServer(settings),
  ]
}

const UNUSED: Record<Optional, string> = {
  baseUrl: 'no icon in the source hangs off it; remove it',
  iconDir: 'the source has no relative icon; remove it',
  certDir: 'the source names no certificate file; remove it',
  weight: 'the source has no IdP without a weight of its own; remove it',
  tags: 'the source has no IdP; remove it',
  exclude: 'it matches nothing in the source; correct or remove it',
}

/** The settings of a source that none of its files had any use for. */
export function unusedBy(
  { settings: source, states }: SourceEntry,
  { isFolder }: Machine,
): Problem[] {
  const unused = states.map((state) => state.unused)
  const isMissing = (name: Optional): boolean =>
    (name === 'iconDir' || name === 'certDir') && !isFolder(source[name] ?? '')
  return (unused[0] ?? [])
    .filter((name) => unused.every((names) => names?.includes(name)) && !isMissing(name))
    .map((name) => noEffect(name, UNUSED[name], sourceOf(source).label))
}
