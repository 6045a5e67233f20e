// The choices that a service's page remembers, in its own localStorage.
//
// Format version 1, under "idp-picker:" and the service's entityID: the JSON of a Stored.
import type { Organisation } from '../props.js'
import type { EmbedAnswer } from './answer.js'

export type Choice = Pick<Organisation, 'entityID' | 'row' | 'name' | 'notices'> & {
  /** The last check found it not on offer. */
  gone?: boolean
}

export type Wording = Pick<EmbedAnswer, 'language' | 'direction'> & {
  strings: Pick<EmbedAnswer['strings'], 'accessThrough' | 'errorUnavailable' | 'tryAgain'>
}

interface Stored {
  version: 1
  /** The newest first. */
  choices: Choice[]
  /** What to say if the picker does not answer. */
  wording?: Wording
}

const MOST_CHOICES = 5
const keyOf = (service: string): string => `idp-picker:${service}`
const isText = (value: unknown): boolean =>
  typeof value === 'string' && value.length > 0 && value.length < 2000

/** Storage may be blocked, or hold anything. */
export function load(service: string): Omit<Stored, 'version'> {
  try {
    const { choices, wording }: Stored = JSON.parse(localStorage.getItem(keyOf(service)) ?? '')
    const { accessThrough, errorUnavailable, tryAgain } = wording?.strings ?? {}
    return {
      choices: choices
        .filter((one) => [one?.entityID, one?.name, one?.row ?? '-'].every(isText))
        .slice(0, MOST_CHOICES),
      wording: [accessThrough, errorUnavailable, tryAgain].every(isText) ? wording : undefined,
    }
  } catch {
    return { choices: [] }
  }
}

export function canStore(): boolean {
  try {
    localStorage.setItem(keyOf('?'), '1')
    localStorage.removeItem(keyOf('?'))
    return true
  } catch {
    return false
  }
}

export function save(service: string, choices: Choice[], wording?: Wording): void {
  try {
    const stored: Stored = { version: 1, choices: choices.slice(0, MOST_CHOICES), wording }
    if (choices.length > 0) localStorage.setItem(keyOf(service), JSON.stringify(stored))
    else localStorage.removeItem(keyOf(service))
  } catch {
    // The visitor is asked again next time.
  }
}
