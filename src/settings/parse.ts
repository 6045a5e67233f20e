import * as v from 'valibot'
import { locales } from '#embedded'
import { unique } from '../base/data.js'
import { InputError, type Place } from '../base/errors.js'
import { didYouMean } from '../base/suggest.js'
import type { Translated } from '../metadata/model.js'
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
  return unique(['en', ...Object.keys(locales), ...Object.keys(strings)])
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
    const keys = Object.keys(JSON.parse(locales.en ?? '{}'))
    for (const key of Object.keys(strings)) {
      if (keys.includes(key.replace(PLURAL, '_other'))) continue
      yield [['strings', tag, key], `is not a string of ours.${didYouMean(key, keys)}`]
    }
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
    return refuse(issue.path?.map(({ key }) => key as string | number) ?? [], issue.message)
  }
  for (const [path, message] of conflicts(result.output)) refuse(path, message)
  return result.output
}

/** The clock by which expiry is judged. */
export function clockOf({ now }: Pick<Settings, 'now'>): () => number {
  const fixed = now === undefined ? undefined : Date.parse(now)
  return () => fixed ?? Date.now()
}

export function asTranslated(text: string | Translated): Translated {
  return typeof text === 'string' ? { en: text } : text
}
