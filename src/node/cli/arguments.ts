// The command line: its flags, and the settings that they amount to.
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { own } from '../../base/data.js'
import { InputError, type Problem, quote } from '../../base/errors.js'
import { didYouMean } from '../../base/suggest.js'
import { noEffect } from '../../diagnostics/no-effect.js'
import { isUrl, sourceOf } from '../../refresh/input.js'
import { definesIdps, parseSettings } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { demoSource, findSettings, readCertificates } from '../files/config.js'

const text = { type: 'string' } as const
const many = { type: 'string', multiple: true } as const
const flag = { type: 'boolean' } as const

const OPTIONS = {
  config: text,
  port: text,
  host: text,
  sp: text,
  key: text,
  'trust-origin': many,
  cert: many,
  ror: text,
  now: text,
  offline: flag,
  json: flag,
  strict: flag,
  node: flag,
  container: flag,
  out: text,
  assets: text,
  kv: text,
  bundle: text,
  'bundle-limit': text,
  store: text,
  by: many,
  from: text,
  until: text,
  csv: flag,
  html: text,
  searches: flag,
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

export type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values']
export type FlagName = keyof typeof OPTIONS

/** The flags that stand for settings. */
export const SETTING_FLAGS: FlagName[] = [
  ...(['config', 'port', 'host', 'sp', 'key'] as const),
  ...(['trust-origin', 'cert', 'ror', 'now', 'offline'] as const),
]

export interface Call {
  flags: Flags
  operands: string[]
  /** Flags that have no effect. */
  notices: Problem[]
}

export function usage(message: string): InputError {
  return new InputError('usage', message)
}

export function parseCall(args: string[]): Call {
  const config = { args, options: OPTIONS, allowPositionals: true }
  const notices: Problem[] = []
  const given = new Map<string, string | undefined>()
  for (const token of parseArgs({ ...config, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value, inlineValue } = token
    const { type, multiple } = own<{ type: string; multiple?: boolean }>(OPTIONS, name) ?? {}
    if (!type) {
      const known = Object.keys(OPTIONS).map((option) => `--${option}`)
      throw usage(`there is no flag ${quote(rawName)}.${didYouMean(rawName, known)}`)
    }
    if (type === 'boolean' && value !== undefined) throw usage(`${rawName} takes no value`)
    if (type === 'string' && (!value || (!inlineValue && value.startsWith('-')))) {
      throw usage(`${rawName} needs a value`)
    }
    if (!multiple && given.has(name) && given.get(name) !== value) {
      notices.push(noEffect(`the earlier ${rawName}`, 'only the last one counts; give it once'))
    }
    given.set(name, value)
  }
  const { values, positionals } = parseArgs(config)
  return { flags: values, operands: positionals, notices }
}

/** Warns of those among `names` that were given. */
export function idleFlags({ flags }: Call, names: FlagName[], why: string): Problem[] {
  return names
    .filter((name) => name in flags)
    .map((name) => noEffect(`--${name}`, `${why}; leave it out`))
}

/** A source that is named on the command line loses what the settings say of it. */
function displaced({ sources }: Settings, operands: string[]): Problem[] {
  const place = (location: string): string => (isUrl(location) ? location : resolve(location))
  const named = new Set(operands.map(place))
  return sources.flatMap((source) => {
    const { location, name: _, certs, ...rest } = source
    const lost = Object.entries({ certs: certs.length, ...rest }).filter(([, value]) => value)
    if (lost.length === 0 || !named.has(place(location))) return []
    const what = `what the settings say of it (${lost.map(([key]) => key).join(', ')})`
    const why = 'a source on the command line replaces theirs; name no source to use them'
    return noEffect(what, why, sourceOf(source).label)
  })
}

/** The demo's OpenID provider and application. Its SAML entities are in static/demo. */
const DEMO_SETTINGS = {
  idps: {
    'https://id.quillhaven.example': {
      protocol: 'oidc',
      name: 'Quillhaven Institute',
      domains: ['quillhaven.example'],
    },
  },
  services: {
    'https://wiki.example': {
      name: 'Research Wiki',
      redirectUris: ['https://demo.invalid/demo/service'],
      initiateLoginUri: 'https://demo.invalid/demo/service',
    },
  },
}

/** Flags override the settings file, and sources on the command line replace those in it. */
export function settingsOf(call: Call): { settings: Settings; demo: boolean; notices: Problem[] } {
  const { flags, operands } = call
  const notices = [...call.notices]
  const file = findSettings(flags.config, notices)
  const demo = !file && operands.length === 0
  const base = file ?? parseSettings(demo ? DEMO_SETTINGS : undefined)
  notices.push(...displaced(base, operands))
  const named = demo ? [demoSource()] : operands.map((location) => ({ location, certs: [] }))
  const sources = named.length > 0 ? named : base.sources
  if (sources.length === 0 && !definesIdps(base)) {
    throw usage('there is no source: name one, or add [[sources]] to the settings')
  }
  const certs = flags.cert?.map(readCertificates)
  const sp = flags.sp ?? base.sp
  if (flags.key && !sp) throw usage('--key is the key of one service, so it needs --sp')
  const service = sp ? own(base.services, sp) : undefined
  // A Worker reads no file, so its assets still need keyEnv.
  const keyEnv = flags.assets && service?.keyEnv
  const keyed = sp && flags.key && { [sp]: { ...service, keyFile: flags.key, keyEnv } }

  const input = {
    ...base,
    sources: sources.map((one) => (certs ? { ...one, certs } : one)),
    sp,
    services: { ...base.services, ...keyed },
    port: flags.port === undefined ? base.port : Number(flags.port),
    host: flags.host ?? base.host,
    ror: flags.ror ?? base.ror,
    now: flags.now ?? base.now,
    offline: flags.offline ?? base.offline,
    trustOrigins: [...base.trustOrigins, ...(flags['trust-origin'] ?? [])],
  }
  try {
    return { settings: parseSettings(input), demo, notices }
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    // The file has passed already, so the fault is a flag's.
    const message = error.message.replace(/^trustOrigins\S*/, 'trust-origin')
    throw usage(message.replace(/^(?=port|now|trust-origin)/, '--'))
  }
}
