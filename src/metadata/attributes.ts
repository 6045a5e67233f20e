// Reads entity categories, assurance certifications and selection profiles from entity attributes.
import { Buffer } from 'node:buffer'
import type { Code } from '../base/codes.js'
import { readProfiles } from './filters.js'
import type { Profile, Traits } from './model.js'

/** Entity attributes as pairs of name and value. */
export type Attributes = [name: string, value: string][]

function valuesOf(attributes: Attributes, wanted: string): string[] {
  return attributes.flatMap(([name, value]) => (name === wanted ? value.trim() : []))
}

export function traitsOf(attributes: Attributes): Traits {
  return {
    entityCategory: valuesOf(attributes, 'http://macedir.org/entity-category'),
    entityCategorySupport: valuesOf(attributes, 'http://macedir.org/entity-category-support'),
    assurance: valuesOf(attributes, 'urn:oasis:names:tc:SAML:attribute:assurance-certification'),
  }
}

export function profilesOf(
  attributes: Attributes,
  warn: (code: Code, message: string) => void,
): Record<string, Profile> {
  const values = valuesOf(attributes, 'https://refeds.org/entity-selection-profile')
  return Object.fromEntries(
    values.flatMap((value) => {
      try {
        return Object.entries(readProfiles(JSON.parse(Buffer.from(value, 'base64').toString())))
      } catch {
        warn('bad-profile', 'an entity selection profile is not base64 of JSON, and is skipped')
        return []
      }
    }),
  )
}
