// What a refresh reads: the sources of metadata, and ROR's dump. Both are plain data, so that they can
// be sent to another thread.
import type { Chunks } from '../base/bytes.js'
import { contentKey } from '../base/data.js'
import type { BatchHelper } from '../catalog/ror/records.js'
import type { ReadOptions } from '../metadata/read.js'
import type { Settings, SourceSettings } from '../settings/schema.js'

/** A file or a URL. */
interface Location extends Pick<SourceSettings, 'location' | 'passwordEnv'> {
  /** The name under which its last good data is stored. */
  id: string
  /** A name that is safe to publish: it has no folder, query or password. */
  name: string
  /** What messages to the operator call it. */
  label: string
  remote: boolean
}

/** One file or URL of metadata, with its settings. */
export interface Source extends Omit<SourceSettings, 'name'>, Location {
  kind: 'metadata'
  /** The folder that it was found in. In a folder, a file with no entities is no fault. */
  folder?: string
  /** The only role that its entities may have, if the name of its folder says so. */
  role?: 'idp' | 'sp'
}

/** The dump that the setting `ror` names. It holds names of organisations, and no entities. */
export interface RorDump extends Location {
  kind: 'ror'
}

export type Input = Source | RorDump

/** What an HTTP server, or a file's dates, can tell an unchanged input by. */
export interface Validators {
  etag?: string
  lastModified?: string
}

export interface Opened extends Validators {
  /** Absent if the input still matches the validators that it was opened with. */
  chunks?: Chunks
  /** In bytes, if known. */
  size?: number
  /** Of a URL and its redirects, the first that is not protected by https, or else the last. */
  url?: URL
  options?: Partial<ReadOptions>
  /** Starts a helper that shares the reading of ROR's dump. */
  startRorHelper?(): BatchHelper
}

export type OpenInput = (input: Input, known?: Validators) => Promise<Opened>

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location)
}

function locationOf(settings: Partial<SourceSettings>, location: string, label: string): Location {
  const { baseUrl, dangerouslyAcceptUnsigned, passwordEnv } = settings
  const remote = isUrl(location)
  const plain = remote ? location.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//') : label
  const steps = plain.split(/[\\/]+/).filter(Boolean)
  const last = remote && steps.length > 2 ? `${steps[1]}/${steps.at(-1)}` : steps.at(-1)
  const id = contentKey(JSON.stringify([location, baseUrl, dangerouslyAcceptUnsigned]))
  const name = settings.name ?? last ?? 'source'
  return { location, passwordEnv, id, name, label: plain, remote }
}

export function sourceOf(settings: SourceSettings, label = settings.location): Source {
  return { ...settings, ...locationOf(settings, settings.location, label), kind: 'metadata' }
}

export function rorDumpOf({ ror, rorPasswordEnv }: Partial<Settings>): RorDump | undefined {
  if (!ror) return undefined
  // These values are part of the ID under which earlier releases stored the dump.
  const settings = { passwordEnv: rorPasswordEnv, dangerouslyAcceptUnsigned: false }
  const place = locationOf(settings, ror, ror)
  return { ...place, id: `ror-${place.id}`, kind: 'ror' }
}
