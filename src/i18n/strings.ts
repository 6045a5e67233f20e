// The picker's own strings in each language, from locales/ and the operator's overrides.
import { Buffer } from 'node:buffer'
import { inflateRawSync } from 'node:zlib'
import { createInstance } from 'i18next'
import { locales } from '#embedded'
import { englishLocale, languageNames } from '#release'
import type english from '../../locales/en.json'
import { memoize, own } from '../base/data.js'
import { knownLanguages } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { nearestLanguage } from './negotiate.js'

type Key = Exclude<keyof typeof english, `found_${string}`>

/** One language's strings, with their {{placeholders}} still in them. */
export type Strings = Record<Key, string>

export interface Translation {
  strings: Strings
  /** "3 organisations found", in the right plural form. */
  found(count: number): string
}

function localeText(language: string): string {
  if (language === 'en') return englishLocale
  const packed = own(locales, language)
  const dictionary = Buffer.from(englishLocale)
  return packed ? inflateRawSync(Buffer.from(packed, 'base64'), { dictionary }).toString() : '{}'
}

function translate(language: string, overrides: Settings['strings']): Translation {
  const resource = (tag: string) => ({
    translation: { ...JSON.parse(localeText(tag)), ...own(overrides, tag) },
  })
  const resources = { en: resource('en'), [language]: resource(language) }
  const i18next = createInstance()
  i18next.init({
    lng: language,
    fallbackLng: 'en',
    resources,
    initAsync: false,
    // Preact escapes what it renders.
    interpolation: { escapeValue: false },
  })
  const keys = Object.keys(resources.en.translation).filter((key) => !key.startsWith('found_'))
  const resolved = keys.map((key) => [key, i18next.t(key, { skipInterpolation: true })])
  return {
    strings: Object.fromEntries(resolved),
    // The cache stays bounded, because a count is at most the number of IdPs.
    found: memoize((count: number) => i18next.t('found', { count })),
  }
}

/** The languages that one site is offered in. */
export class Languages {
  readonly offered: string[]
  readonly translation: (language: string) => Translation
  private readonly fallback: string
  private readonly overrides: Settings['strings']

  constructor(settings: Settings) {
    this.offered = settings.languages ?? knownLanguages(settings)
    this.overrides = settings.strings
    this.fallback =
      settings.defaultLanguage ?? (this.offered.includes('en') ? 'en' : (this.offered[0] ?? 'en'))
    this.translation = memoize((language) => translate(language, settings.strings))
  }

  nearest(tag: string | null | undefined): string | undefined {
    return nearestLanguage(tag, this.offered)
  }

  /** Chooses the page's language from the tags that a request gives, the most preferred first. */
  negotiate(preferred: (string | null | undefined)[]): string {
    for (const tag of preferred) {
      const language = this.nearest(tag)
      if (language) return language
    }
    return this.fallback
  }

  /** Returns a language's own name for itself, such as "Deutsch". */
  nameOf(language: string): string {
    return own(this.overrides, language)?.languageName ?? own(languageNames, language) ?? language
  }
}
