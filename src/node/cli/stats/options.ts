// What a call of `stats` asks for, and the settings that it works with.
import { unique } from '../../../base/data.js'
import { InputError, type Problem, quote } from '../../../base/errors.js'
import { didYouMean } from '../../../base/suggest.js'
import { parseSettings } from '../../../settings/parse.js'
import type { Settings, UsageSettings } from '../../../settings/schema.js'
import { isDay } from '../../../usage/import/cells.js'
import { DIMENSIONS, type Dimension, dayOf, type Period } from '../../../usage/model.js'
import { findSettings } from '../../files/config.js'
import { type FlagName, type Flags, usage } from '../arguments.js'

const DEFAULT_DAYS = 30

export type StatsSettings = Settings & { usage: UsageSettings }

/** Unlike the other commands, `stats` needs no source, and never falls back on the demo. */
export function statsSettings(flags: Flags, notices: Problem[]): StatsSettings {
  const base = findSettings(flags.config, notices) ?? parseSettings()
  let settings: Settings
  try {
    settings = parseSettings({
      ...base,
      usage: flags.store ? { ...base.usage, store: flags.store } : base.usage,
      now: flags.now ?? base.now,
      offline: flags.offline ?? base.offline,
    })
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    // The file has passed already, so the fault is a flag's.
    throw usage(error.message.replace(/^(usage\.)?(?=now|store)/, '--'))
  }
  if (settings.usage) return { ...settings, usage: settings.usage }
  throw usage('there is no store of counts: add [usage] to the settings, or name one with --store')
}

export function refuseBeside(what: string, names: FlagName[], flags: Flags): void {
  const stray = names.find((name) => name in flags)
  if (stray) throw usage(`--${stray} does not go with ${what}`)
}

export function dimensionsOf({ by = [] }: Flags): Dimension[] {
  const words = by.flatMap((list) => list.split(',')).map((word) => word.trim())
  return unique(words).map((word) => {
    const dimension = DIMENSIONS.find((one) => one === word)
    if (dimension) return dimension
    const guess = word === 'sp' ? ' Did you mean "service"?' : didYouMean(word, [...DIMENSIONS])
    throw usage(`--by takes ${DIMENSIONS.join(', ')}, and not ${quote(word)}.${guess}`)
  })
}

export function periodOf({ from, until }: Flags, now: number): Period {
  for (const [name, day] of Object.entries({ from, until })) {
    if (day && !isDay(day))
      throw usage(`--${name} must be a day such as 2027-01-31, and not ${quote(day)}`)
  }
  if (from && until && from > until) throw usage(`--from ${from} is after --until ${until}`)
  return from || until ? { from, until } : { from: dayOf(now, DEFAULT_DAYS - 1), until: dayOf(now) }
}
