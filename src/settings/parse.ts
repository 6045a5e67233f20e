import * as v from 'valibot'
import { englishLocale, languageNames } from '#release'
import { own, unique } from '../base/data.js'
import { InputError, type Place, quote } from '../base/errors.js'
import { didYouMean } from '../base/suggest.js'
import type { Translated } from '../metadata/model.js'
import { ISSUER_RULE, isIssuer } from '../metadata/oidc/issuer.js'
import { type Settings, settingsSchema } from './schema.js'

export type SettingPath = (string | number)[]

const PLURAL = /_(zero|one|two|few|many|other)$/

function spell(path: SettingPath): string {
  const step = (key: string | number): string =>
    typeof key === 'number' ? `[${key}]` : `.${/^[\w-]+$/.test(key) ? key : JSON.stringify(key)}`
  return path.map(step).join('').slice(1) || 'the settings'
}

/** Every language that has strings, English first. */
export function knownLanguages({ strings }: Pick<Settings, 'strings'>): string[] {
  return unique(['en', ...Object.keys(languageNames), ...Object.keys(strings)])
}

function* idpConflicts({ idps }: Settings): Generator<[SettingPath, string]> {
  const owners = new Map<string, string>()
  for (const [id, { protocol, singleSignOnService, alias }] of Object.entries(idps)) {
    if (protocol === 'oidc' && !isIssuer(id))
      yield [['idps', id], `is an OpenID provider, so its key must be its issuer: ${ISSUER_RULE}`]
    if (protocol === 'oidc' && singleSignOnService)
      yield [['idps', id, 'singleSignOnService'], 'is for SAML, and this is an OpenID provider']
    if (!alias) continue
    const owner = owners.get(alias)
    if (owner) yield [['idps', id, 'alias'], `is already the alias of ${quote(owner)}`]
    owners.set(alias, id)
  }
}

/** The faults that lie between settings, or between a setting and the locales. */
function* conflicts(settings: Settings): Generator<[SettingPath, string]> {
  const known = knownLanguages(settings)
  const { languages = known, defaultLanguage } = settings
  for (const tag of languages.filter((language) => !known.includes(language))) {
    yield [['languages'], `names "${tag}", which has no strings: add a [strings.${tag}] table`]
  }
  if (defaultLanguage && !languages.includes(defaultLanguage)) {
    yield [['defaultLanguage'], 'must be one of the languages on offer']
  }
  for (const [tag, strings] of Object.entries(settings.strings)) {
    const english: Record<string, string> = JSON.parse(englishLocale)
    for (const [key, text] of Object.entries(strings)) {
      const path = ['strings', tag, key]
      const original = own(english, key.replace(PLURAL, '_other'))
      if (!original)
        yield [path, `is not a string of ours.${didYouMean(key, Object.keys(english))}`]
      const stray = text
        .match(/(?<!\{)\{{2,}[^{}]*\}\}/g)
        ?.find((name) => !original?.includes(name))
      if (stray) yield [path, `has ${stray}, which the English text lacks: "${original}"`]
    }
  }
  for (const [at, { location }] of settings.mdq.entries()) {
    if (/[?#]/.test(location))
      yield [['mdq', at, 'location'], 'must have no query, as a path is added to it']
  }
  for (const [at, { from, until }] of (settings.notices ?? []).entries()) {
    if (from && until && Date.parse(until) <= Date.parse(from))
      yield [['notices', at, 'until'], `must be after from, which is ${from}`]
  }
  yield* idpConflicts(settings)
  for (const [entityID, { members = [] }] of Object.entries(settings.idps)) {
    const names = members.map(({ name }) => memberName(asTranslated(name)))
    const at = names.findIndex((name, index) => names.indexOf(name) < index)
    if (at >= 0) yield [['idps', entityID, 'members', at], 'has the name of an earlier member']
  }
  for (const [entityID, { keyFile, keyEnv }] of Object.entries(settings.services)) {
    if (keyEnv && !/^\w+$/.test(keyEnv)) {
      yield [['services', entityID, 'keyEnv'], 'must be the name of a variable, not the key itself']
    }
    if (keyFile?.includes('-----')) {
      yield [['services', entityID, 'keyFile'], 'must be the name of a file, not the key itself']
    }
  }
}

/** Checks settings and fills in the defaults. `placeOf` tells where a setting was written. */
export function parseSettings(
  input: unknown = {},
  placeOf?: (path: SettingPath) => Place,
): Settings {
  const refuse = (path: SettingPath, message: string): never => {
    throw new InputError('bad-setting', `${spell(path)} ${message}`, placeOf?.(path))
  }
  const result = v.safeParse(settingsSchema, input)
  if (!result.success) {
    // A misspelt key also shows up as a missing one, and the former is the better clue.
    const issue = result.issues.find(({ expected }) => expected === 'never') ?? result.issues[0]
    const path = issue.path?.map(({ key }) => key as string | number) ?? []
    const misplaced =
      issue.expected === 'never' && Object.hasOwn(settingsSchema.entries, `${path.at(-1)}`)
    return refuse(path, misplaced ? 'belongs at the top, above the first [table]' : issue.message)
  }
  for (const [path, message] of conflicts(result.output)) refuse(path, message)
  return result.output
}

/** For settings that are used where no file is read, so that one which names a file is not ignored. */
export function parseSettingsWithoutFiles(input: unknown): Settings {
  const settings = parseSettings(input)
  const { look, idps, services } = settings
  const rows = Object.values(idps).flatMap((idp) => [idp, ...(idp.members ?? [])])
  const images = [
    look.logo,
    ...Object.values(services).map(({ logo }) => logo),
    ...rows.map(({ icon }) => icon),
  ]
  const file =
    look.cssFile ??
    images.find((image) => image && !/^(https?|data):/i.test(image)) ??
    Object.values(services).find(({ keyFile, keyEnv }) => keyFile && !keyEnv)?.keyFile
  if (!file) return settings
  const message = `the settings name the file ${quote(file)}, and none is read here: use css, keyEnv or a data: URI`
  throw new InputError('bad-setting', message)
}

/** The clock by which expiry is judged. */
export function clockOf({ now }: Pick<Settings, 'now'>): () => number {
  const fixed = now === undefined ? undefined : Date.parse(now)
  return () => fixed ?? Date.now()
}

export function asTranslated(text: string | Translated): Translated {
  return typeof text === 'string' ? { en: text } : text
}

/** What tells a member from the others of its IdP, also in a visitor's cookie. */
export const memberName = (names: Translated): string => names.en ?? Object.values(names)[0] ?? ''

export const looksUp = ({ mdq, offline }: Settings): boolean => mdq.length > 0 && !offline

/** Whether a table under `[idps]` says enough to be an IdP that no source has. */
export const definesIdp = (idp: Settings['idps'][string]): boolean =>
  idp.name !== undefined && (idp.singleSignOnService !== undefined || idp.protocol === 'oidc')

/** Whether the settings have IdPs of their own, so that they need no source. */
export const definesIdps = ({ idps }: Pick<Settings, 'idps'>): boolean =>
  Object.values(idps).some(definesIdp)
