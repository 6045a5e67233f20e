// The choices that a browser remembers, and their form in a cookie.
//
// Format version 2:  2.<IdP>[-a][_<service>[-a]…].<IdP>…   newest first
// <IdP> is 20 hex digits of the SHA-1 of its entityID or row ID, so that any fits. Each <service>,
// 8 digits likewise, is one at which this IdP was the last choice. -a marks "always use this one":
// after <IdP> at every service, and after <service> at that one. Version 1 has only the former.
import { Buffer } from 'node:buffer'
import { sha1, unique } from '../base/data.js'
import { KEY_DIGITS } from '../catalog/snapshot/tables.js'

export interface Remembered {
  idp: string
  /** At every service. */
  always: boolean
  services: string[]
  /** Those of `services` at which it is chosen without asking. */
  alwaysAt: string[]
}

export const MEMORY_COOKIE = 'idp_picker'
const SIMPLESAMLPHP = ['idpdisco_saml', 'idpdisco_poweridpdisco']
export const LEGACY_COOKIES = [
  '_saml_idp',
  ...SIMPLESAMLPHP.flatMap((prefix) => [`${prefix}_lastidp`, `${prefix}_remember`]),
]

const MOST_IDPS = 5
const MOST_SERVICES = 12
const ENTRY = /^([0-9a-f]{20})(-a)?((?:_[0-9a-f]{8}(?:-a)?)*)$/

const idpKey = (entityID: string): string => sha1(entityID).slice(0, KEY_DIGITS)
/** A picker with no service counts as a service of its own. */
export const serviceKey = (entityID = ''): string => sha1(entityID).slice(0, 8)

export function tidy(entries: Remembered[]): Remembered[] {
  const isFirst = (entry: Remembered, at: number): boolean =>
    entries.findIndex(({ idp }) => idp === entry.idp) === at
  return entries.filter(isFirst).slice(0, MOST_IDPS)
}

export function parseMemory(value: string): Remembered[] {
  const [version, ...entries] = value.split('.', MOST_IDPS + 1)
  if (version !== '1' && version !== '2') return []
  return entries.flatMap((entry) => {
    const [, idp, always, services = ''] = ENTRY.exec(entry) ?? []
    const marked = services.split('_').slice(1, MOST_SERVICES + 1)
    const keysOf = (some: string[]): string[] => some.map((one) => one.slice(0, 8))
    const alwaysAt = keysOf(marked.filter((one) => one.endsWith('-a')))
    return idp ? { idp, always: Boolean(always), services: keysOf(marked), alwaysAt } : []
  })
}

export function formatMemory(memory: Remembered[]): string {
  const mark = (key: string, always: boolean): string => (always ? `${key}-a` : key)
  const format = ({ idp, always, services, alwaysAt }: Remembered): string =>
    [mark(idp, always), ...services.map((key) => mark(key, alwaysAt.includes(key)))].join('_')
  return ['2', ...memory.map(format)].join('.')
}

/** Turns entityIDs or row IDs, from localStorage or another picker's cookie, into remembered choices. */
export function memoryOf(ids: string[], always = false): Remembered[] {
  return ids
    .slice(0, MOST_IDPS)
    .map((id) => ({ idp: idpKey(id), always, services: [], alwaysAt: [] }))
}

function parseLegacy(cookies: Record<string, string>): Remembered[] {
  const entry = (entityID: string | undefined, always = false): Remembered[] =>
    memoryOf(entityID ? [entityID] : [], always)
  // SimpleSAMLphp's "remember my choice" skips its picker, as our "always" does.
  const last = SIMPLESAMLPHP.flatMap((prefix) =>
    entry(cookies[`${prefix}_lastidp`], cookies[`${prefix}_remember`] === '1'),
  )
  const common = cookies._saml_idp?.split(' ').slice(-MOST_IDPS).reverse() ?? []
  return [...last, ...common.flatMap((id) => entry(Buffer.from(id, 'base64').toString()))]
}

/** Until our own cookie is set, the cookies of SimpleSAMLphp and `_saml_idp` are read in its place. */
export function readMemory(cookies: Record<string, string>): Remembered[] {
  const ours = cookies[MEMORY_COOKIE]
  return tidy(ours === undefined ? parseLegacy(cookies) : parseMemory(ours))
}

/** The choice last made at `service` comes first, then the others from the newest. */
export function inOrderFor(memory: Remembered[], service: string | undefined): Remembered[] {
  if (memory.length < 2) return memory
  const key = serviceKey(service)
  const here = memory.filter(({ services }) => services.includes(key))
  return [...here, ...memory.filter((entry) => !here.includes(entry))]
}

/** The entry that is to be chosen at `service` without asking. An "always" for that service wins over one for every service. */
export function alwaysChosenAt(
  memory: Remembered[],
  service: string | undefined,
): Remembered | undefined {
  if (memory.length === 0) return undefined
  const key = serviceKey(service)
  return (
    memory.find(({ alwaysAt }) => alwaysAt.includes(key)) ?? memory.find(({ always }) => always)
  )
}

/** Ends whatever would skip the page at `service`, which includes an "always" for every service. */
export function withoutAlways(memory: Remembered[], service: string | undefined): Remembered[] {
  const here = serviceKey(service)
  return memory.map((entry) => ({
    ...entry,
    always: false,
    alwaysAt: entry.alwaysAt.filter((key) => key !== here),
  }))
}

export const withoutAnyAlways = (memory: Remembered[]): Remembered[] =>
  memory.map((entry) => ({ ...entry, always: false, alwaysAt: [] }))

/** What to do with a choice next time: offer it, or make it without asking, here or at every service. */
export type Remembering = 'offer' | 'here' | 'everywhere'

export function remember(
  memory: Remembered[],
  id: string,
  service: string | undefined,
  how: Remembering,
): Remembered[] {
  return rememberByKeys(memory, idpKey(id), serviceKey(service), how)
}

/** As `remember`, for an IdP and a service that are known only as a cookie names them. */
export function rememberByKeys(
  memory: Remembered[],
  idp: string,
  here: string,
  how: Remembering,
): Remembered[] {
  const elsewhere = (keys: string[]): string[] => keys.filter((key) => key !== here)
  const others = memory.map((entry) => ({
    idp: entry.idp,
    always: entry.always && how !== 'everywhere',
    services: elsewhere(entry.services),
    alwaysAt: how === 'everywhere' ? [] : elsewhere(entry.alwaysAt),
  }))
  const earlier = others.find((entry) => entry.idp === idp)
  const alwaysAt = [...(how === 'here' ? [here] : []), ...(earlier?.alwaysAt ?? [])]
  // The list is cut at MOST_SERVICES, so the services with an "always" come first.
  const services = unique([here, ...alwaysAt, ...(earlier?.services ?? [])]).slice(0, MOST_SERVICES)
  const always = how === 'everywhere' || (how === 'here' && Boolean(earlier?.always))
  return tidy([{ idp, always, services, alwaysAt }, ...others])
}

export const isEntryOf = ({ idp }: Remembered, id: string): boolean => idp === idpKey(id)

/** An entry that has been removed, and the place that it had. In a cookie it is the place, a dot, and a memory of that one entry. */
export interface Removal {
  entry: Remembered
  at: number
}

export function removalOf(memory: Remembered[], id: string): Removal | undefined {
  const at = memory.findIndex((entry) => isEntryOf(entry, id))
  const entry = memory[at]
  return entry && { entry, at }
}

export const formatRemoval = ({ entry, at }: Removal): string => `${at}.${formatMemory([entry])}`

export function parseRemoval(value = ''): Removal | undefined {
  const [entry] = parseMemory(value.slice(2))
  return entry && { entry, at: Number(value[0]) || 0 }
}

export const restore = (memory: Remembered[], { entry, at }: Removal): Remembered[] =>
  tidy(memory.toSpliced(at, 0, entry))

export function forget(memory: Remembered[], entityID: string): Remembered[] {
  const key = idpKey(entityID)
  return memory.filter(({ idp }) => idp !== key)
}
