// A source of metadata, and how one reading of it is judged.

import { type Chunks, collect } from '../base/bytes.js'
import { contentKey } from '../base/data.js'
import { InputError, type Problem, toProblem } from '../base/errors.js'
import { isContainer } from '../catalog/snapshot/container.js'
import { readEntities } from '../catalog/snapshot/snapshot.js'
import { pinnedKeys } from '../metadata/certificate.js'
import type { Reading } from '../metadata/model.js'
import { openContent, type ReadOptions, readMetadata } from '../metadata/read.js'
import type { Settings, SourceSettings } from '../settings/schema.js'
import { inRole, type Optional, trustProblems, unusedIn } from './unused.js'

export interface Validators {
  etag?: string
  lastModified?: string
}

export interface Opened extends Validators {
  chunks: Chunks
  /** In bytes, if known. */
  size?: number
  /** The first hop on the way to it that others could change, or else the last. */
  url?: URL
  options?: Partial<ReadOptions>
}

/** What a source is: one file or URL, with its settings. It is plain data, so it can cross threads. */
export interface Source extends SourceSettings {
  /** Names its last good data. */
  id: string
  /** Safe to publish: no folder, query or password. */
  name: string
  /** What messages to the operator call it. */
  label: string
  remote: boolean
  /** The folder that it was found in, where a file with no entities is no fault. */
  folder?: string
  /** The only role that it may give. */
  role?: 'idp' | 'sp'
  /** It is ROR's dump, and no metadata. */
  isRor?: boolean
}

/** Resolves to undefined if the source still matches `known`. */
export type OpenSource = (source: Source, known?: Validators) => Promise<Opened | undefined>

export interface SourceReading extends Reading {
  /** The bytes of a source that is a snapshot. */
  file?: Uint8Array
  unused?: Optional[]
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location)
}

export function sourceOf(settings: SourceSettings, label = settings.location): Source {
  const { location, baseUrl, dangerouslyAcceptUnsigned } = settings
  const remote = isUrl(location)
  const plain = remote ? location.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//') : label
  const steps = plain.split(/[\\/]+/).filter(Boolean)
  const name = remote && steps.length > 2 ? `${steps[1]}/${steps.at(-1)}` : steps.at(-1)
  return {
    ...settings,
    id: contentKey(JSON.stringify([location, baseUrl, dangerouslyAcceptUnsigned])),
    name: settings.name ?? name ?? 'source',
    label: plain,
    remote,
  }
}

/** The dump that the setting `ror` names. It is refreshed as a source is, but holds no entities. */
export function rorSource({
  ror,
  rorPasswordEnv: passwordEnv,
}: Pick<Settings, 'ror' | 'rorPasswordEnv'>): Source[] {
  if (!ror) return []
  const source = sourceOf({
    location: ror,
    passwordEnv,
    certs: [],
    dangerouslyAcceptUnsigned: false,
  })
  return [{ ...source, id: `ror-${source.id}`, isRor: true }]
}

/** Resolves only with metadata that is whole, verified and not past its own validUntil. */
export async function readSource(
  source: Source,
  { chunks, options, url }: Opened,
  { now, inspect }: Pick<ReadOptions, 'now' | 'inspect'>,
): Promise<SourceReading> {
  const content = await openContent(chunks)
  // Only an inspection looks for certificates.
  const used = new Set<Optional>(inspect ? [] : ['certDir'])
  const noting = (name: Optional, read: ReadOptions['readIcon']): ReadOptions['readIcon'] =>
    read &&
    ((path) => {
      used.add(name)
      return read(path)
    })
  let reading: SourceReading
  try {
    if (isContainer(content.head)) {
      options?.admit?.('snapshot')
      const file = await collect(content.chunks)
      const rest = { problems: [], certificates: new Map(), file }
      reading = { ...readEntities(file), format: 'snapshot', ...rest }
    } else {
      const { label: name, baseUrl } = source
      const keys = pinnedKeys(source)
      const readIcon = noting('iconDir', options?.readIcon)
      const readCertificate = noting('certDir', options?.readCertificate)
      const given = { name, now, inspect, baseUrl, keys, ...options, readIcon, readCertificate }
      reading = inRole(await readMetadata(content, given), source)
    }
  } catch (error) {
    const isEmpty = error instanceof InputError && error.code === 'no-entities'
    if (!isEmpty || !source.folder) throw error
    const problems: Problem[] = [{ ...toProblem(error, source.label), severity: 'warning' }]
    const none = { idps: [], services: [], images: new Map(), certificates: new Map() }
    reading = { ...none, format: 'empty', problems }
    return { ...reading, unused: unusedIn(source, reading, used) }
  } finally {
    await content.close()
  }
  if (reading.validUntil !== undefined && reading.validUntil <= now) {
    const date = new Date(reading.validUntil).toISOString()
    throw new InputError(
      'source-expired',
      `the metadata expired at ${date} (validUntil); to try an old file, pass --now with an earlier date`,
    )
  }
  const problems = [...trustProblems(source, reading, url), ...reading.problems]
  return { ...reading, problems, unused: unusedIn(source, reading, used) }
}
