// Settings from a file and from flags, with the files that they name read in.
import { existsSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parse, TomlError } from 'smol-toml'
import { FENCE, lookalikeIn } from '../../base/characters.js'
import { decodeAll } from '../../base/decode.js'
import { InputError, type Place, type Problem } from '../../base/errors.js'
import type { Machine } from '../../diagnostics/no-effect.js'
import { parseCertificates } from '../../metadata/certificate.js'
import { parseDataUri, toDataUri, toImage } from '../../metadata/images.js'
import { loadKeys, type SigningKeys } from '../../protocols/saml2-sso/keys.js'
import { isUrl } from '../../refresh/input.js'
import { parseSettings, type SettingPath } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { isFolder, readFile } from './disk.js'

export const DEFAULT_CONFIG = 'idp-picker.toml'
/** Every bundle lies directly in dist/. */
export const PACKAGE_ROOT = fileURLToPath(new URL('..', import.meta.url))

function readText(file: string, notices: Problem[] = []): string {
  const onLegacy = (line: number): void => {
    const message = 'this line is not UTF-8, and is read as Windows-1252; save the file as UTF-8'
    notices.push({ severity: 'warning', code: 'encoding', message, source: file, line })
  }
  return decodeAll(readFile(file), onLegacy).replace(/\r\n?/g, '\n')
}

/** The line on which a setting most likely stands: the parser keeps no positions. */
function lineOf(text: string, path: SettingPath): number | undefined {
  const lines = text.split('\n')
  let found = -1
  path.forEach((key, at) => {
    const name = `${typeof key === 'number' ? path[at - 1] : key}`.replace(/[^\w-]/g, '\\$&')
    const pattern = new RegExp(`^[^#]*?(?<![\\w-])${name}["']?\\s*[=.\\]]`)
    const matches = lines.flatMap((line, index) =>
      index >= found && pattern.test(line) ? index : [],
    )
    found = matches[typeof key === 'number' ? key : 0] ?? found
  })
  return found < 0 ? undefined : found + 1
}

/** Names a lookalike character that stands outside the strings and the comment of a TOML line. */
function lookalikeOn(line = ''): string | undefined {
  if (line.startsWith('```')) return FENCE
  let [code, open, quoted] = ['', '', '']
  for (const character of line.replace(/\\["\\]/g, '')) {
    if (character === open) [open, quoted] = ['', '']
    else if (open) quoted += character
    else if (character === '#') break
    else if (character === '"' || character === "'") open = character
    else code += character
  }
  // A string that is still open may have been closed with a curly quote.
  return lookalikeIn(code + quoted.replace(/[^‘’“”]/g, ''))
}

/** `notices` hears of what is amiss but no reason to refuse. */
export function readSettingsFile(file: string, notices: Problem[]): Settings {
  const text = readText(file, notices)
  let table: unknown
  try {
    // By way of JSON, a TOML date becomes the text that the schema wants.
    table = JSON.parse(JSON.stringify(parse(text)))
  } catch (error) {
    if (!(error instanceof TomlError)) throw error
    const [reason = ''] = error.message.split('\n')
    const lookalike = lookalikeOn(text.split('\n')[error.line - 1])
    const message = lookalike ? `${reason}. The line has ${lookalike}` : reason
    throw new InputError('bad-setting', message, { source: file, line: error.line })
  }
  const placeOf = (path: SettingPath): Place => ({ source: file, line: lineOf(text, path) })
  return readNamedFiles(parseSettings(table, placeOf), dirname(file), notices)
}

export function readCertificates(file: string): string {
  const certificates = parseCertificates(readFile(file))
  if (certificates.length > 0) return certificates.map(String).join('')
  throw new InputError('bad-certificate', 'this is not an X.509 certificate', { source: file })
}

/** Under systemd the settings' folder cannot be written, so a relative path is taken from the unit's StateDirectory. */
function storePath(store: string, folder: string): string {
  const isUrl = /^[a-z][a-z0-9+.-]+:\/\//i.test(store)
  return isUrl || isAbsolute(store) ? store : join(process.env.STATE_DIRECTORY || folder, store)
}

function mapValues<T>(record: Record<string, T>, change: (value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]))
}

/**
 * Takes paths as relative to `folder`, and puts the content of certificates, images and CSS in
 * place of their names. What is left works on a Worker too, but for local sources and keyFile.
 */
export function readNamedFiles(settings: Settings, folder: string, notices: Problem[]): Settings {
  const at = (path: string): string => (isAbsolute(path) ? path : join(folder, path))
  const pem = (cert: string): string => (cert.includes('-----') ? cert : readCertificates(at(cert)))
  const image = (reference: string): string => {
    if (isUrl(reference)) return reference
    const inline = reference.startsWith('data:')
    try {
      return toDataUri(inline ? parseDataUri(reference) : toImage(readFile(at(reference))))
    } catch (error) {
      if (error instanceof InputError && !inline) error.place.source = at(reference)
      throw error
    }
  }
  const withIcon = <Row extends { icon?: string }>(row: Row): Row => ({
    ...row,
    icon: row.icon && image(row.icon),
  })
  const { sources, look, idps, services, cacheDir, ror } = settings
  const css = [look.css, look.cssFile && readText(at(look.cssFile), notices)].filter(Boolean)
  return {
    ...settings,
    ror: ror && (isUrl(ror) ? ror : at(ror)),
    mdq: settings.mdq.map((server) => ({ ...server, certs: server.certs.map(pem) })),
    cacheDir: cacheDir && at(cacheDir),
    usage: settings.usage && { ...settings.usage, store: storePath(settings.usage.store, folder) },
    sources: sources.map((source) => ({
      ...source,
      location: isUrl(source.location) ? source.location : at(source.location),
      certs: source.certs.map(pem),
      iconDir: source.iconDir && at(source.iconDir),
      certDir: source.certDir && at(source.certDir),
    })),
    look: {
      ...look,
      logo: look.logo && image(look.logo),
      css: css.join('\n') || undefined,
      cssFile: undefined,
    },
    idps: mapValues(idps, (idp) => ({ ...withIcon(idp), members: idp.members?.map(withIcon) })),
    services: mapValues(services, (service) => ({
      ...service,
      logo: service.logo && image(service.logo),
      keyFile: service.keyFile && at(service.keyFile),
      cert: service.cert && pem(service.cert),
    })),
  }
}

/** The named file, or else the default one if it exists. */
export function findSettings(file: string | undefined, notices: Problem[]): Settings | undefined {
  return file || existsSync(DEFAULT_CONFIG)
    ? readSettingsFile(file ?? DEFAULT_CONFIG, notices)
    : undefined
}

export function demoSource(): { location: string; iconDir: string } {
  const location = join(PACKAGE_ROOT, 'static', 'demo')
  return { location, iconDir: join(location, 'logos') }
}

export function readKeys(settings: Settings): SigningKeys {
  return loadKeys(
    settings,
    ({ keyEnv, keyFile }) => (keyEnv && process.env[keyEnv]) || (keyFile && readText(keyFile)),
  )
}

/** This machine, as `diagnose` asks about it. Without `keys`, each key that the settings name counts as set. */
export function machineFor({ services }: Settings, keys?: SigningKeys): Machine {
  const isNamed = (id: string): boolean => Boolean(services[id]?.keyEnv || services[id]?.keyFile)
  return { isFolder, env: process.env, hasKey: (id) => keys?.has(id) ?? isNamed(id) }
}

/** Places a fault in something that the settings name, such as a missing logo or a bad key, on the line that names it. */
export function placeInSettings(problem: Problem, file: string | undefined): Problem {
  const { source, line, code, message } = problem
  if (!file || line || source === file) return problem
  const names =
    code === 'needs-restart'
      ? ['port', 'host']
      : [source && basename(source), /"(.*?)"/.exec(message)?.[1]]
  let lines: string[] = []
  try {
    lines = readText(file).split('\n')
  } catch {
    // The fault is then told without its line.
  }
  const at = lines.findIndex(
    (text) => !/^\s*#/.test(text) && names.some((name) => name && text.includes(name)),
  )
  const about = source ? `${basename(source)}: ` : ''
  return { ...problem, message: about + message, source: file, line: at < 0 ? undefined : at + 1 }
}
