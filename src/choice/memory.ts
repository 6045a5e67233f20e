// The choices that a browser remembers, and their form in a cookie.
//
// Format version 1:  1.<IdP>[-a][_<service>…].<IdP>…   newest first
// <IdP> is 20 hex digits of the SHA-1 of its entityID, so that any entityID fits. -a marks "always
// use this one". Each <service>, 8 digits likewise, is one at which this IdP was the last choice.
import { Buffer } from 'node:buffer'
import { sha1 } from '../base/data.js'
import { KEY_DIGITS } from '../catalog/tables.js'

export interface Remembered {
  idp: string
  always: boolean
  services: string[]
}

export const MEMORY_COOKIE = 'idp_picker'
const SIMPLESAMLPHP = ['idpdisco_saml', 'idpdisco_poweridpdisco']
export const LEGACY_COOKIES = [
  '_saml_idp',
  ...SIMPLESAMLPHP.flatMap((prefix) => [`${prefix}_lastidp`, `${prefix}_remember`]),
]

const MOST_IDPS = 5
const MOST_SERVICES = 12
const ENTRY = /^([0-9a-f]{20})(-a)?((?:_[0-9a-f]{8})*)$/

const idpKey = (entityID: string): string => sha1(entityID).slice(0, KEY_DIGITS)
const serviceKey = (entityID: string): string => sha1(entityID).slice(0, 8)

function tidy(entries: Remembered[]): Remembered[] {
  const isFirst = (entry: Remembered, at: number): boolean =>
    entries.findIndex(({ idp }) => idp === entry.idp) === at
  return entries.filter(isFirst).slice(0, MOST_IDPS)
}

function parse(value: string): Remembered[] {
  const [version, ...entries] = value.split('.', MOST_IDPS + 1)
  if (version !== '1') return []
  return entries.flatMap((entry) => {
    const [, idp, always, services = ''] = ENTRY.exec(entry) ?? []
    const keys = services.split('_').slice(1, MOST_SERVICES + 1)
    return idp ? { idp, always: Boolean(always), services: keys } : []
  })
}

export function formatMemory(memory: Remembered[]): string {
  const format = ({ idp, always, services }: Remembered): string =>
    [always ? `${idp}-a` : idp, ...services].join('_')
  return ['1', ...memory.map(format)].join('.')
}

function parseLegacy(cookies: Record<string, string>): Remembered[] {
  const entry = (entityID: string | undefined, always = false): Remembered[] =>
    entityID ? [{ idp: idpKey(entityID), always, services: [] }] : []
  // SimpleSAMLphp's "remember my choice" skips its picker, as our "always" does.
  const last = SIMPLESAMLPHP.flatMap((prefix) =>
    entry(cookies[`${prefix}_lastidp`], cookies[`${prefix}_remember`] === '1'),
  )
  const common = cookies._saml_idp?.split(' ').slice(-MOST_IDPS).reverse() ?? []
  return [...last, ...common.flatMap((id) => entry(Buffer.from(id, 'base64').toString()))]
}

/** Other pickers' cookies count until ours is set. */
export function readMemory(cookies: Record<string, string>): Remembered[] {
  const ours = cookies[MEMORY_COOKIE]
  return tidy(ours === undefined ? parseLegacy(cookies) : parse(ours))
}

/** The choice last made at `service` comes first, then the others from the newest. */
export function inOrderFor(memory: Remembered[], service: string | undefined): Remembered[] {
  if (!service || memory.length < 2) return memory
  const key = serviceKey(service)
  const here = memory.filter(({ services }) => services.includes(key))
  return [...here, ...memory.filter((entry) => !here.includes(entry))]
}

export function remember(
  memory: Remembered[],
  choice: { idp: string; service?: string; always: boolean },
): Remembered[] {
  const idp = idpKey(choice.idp)
  const here = choice.service ? [serviceKey(choice.service)] : []
  const others = memory.map((entry) => ({
    idp: entry.idp,
    always: entry.always && !choice.always,
    services: entry.services.filter((key) => !here.includes(key)),
  }))
  const earlier = others.find((entry) => entry.idp === idp)?.services ?? []
  const services = [...here, ...earlier].slice(0, MOST_SERVICES)
  return tidy([{ idp, always: choice.always, services }, ...others])
}

export function forget(memory: Remembered[], entityID: string): Remembered[] {
  const key = idpKey(entityID)
  return memory.filter(({ idp }) => idp !== key)
}
