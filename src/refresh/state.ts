// How a source stands: its last good data, and what its last refresh came to.

import { Buffer } from 'node:buffer'
import { InputError, type Problem, publicError } from '../base/errors.js'
import { openTable } from '../catalog/ror/table.js'
import { readContainer } from '../catalog/snapshot/container.js'
import type { EntitySections, SnapshotMeta, SourceStatus } from '../catalog/snapshot/format.js'
import { splitSnapshot, writeEntities } from '../catalog/snapshot/snapshot.js'
import { Records } from '../catalog/snapshot/tables.js'
import { pinnedKeys } from '../metadata/certificate.js'
import type { Source, SourceReading, Validators } from './source.js'
import type { Optional } from './unused.js'

export interface SourceState extends Validators {
  source: Source
  /** The part of the state that is published, in /health and in snapshots. */
  status: SourceStatus
  /** The last good data: a snapshot file of entities, or the table of ROR's dump. */
  data?: Uint8Array
  /** The entities themselves, which `check` and `build` keep in the place of `data`. */
  reading?: SourceReading
  cacheDuration?: number
  /** The settings that its last reading had no use for. */
  unused?: Optional[]
  outcome?: 'updated' | 'unchanged' | 'failed'
  /** What the last refresh had to say. If it failed, the reason comes first. */
  problems: Problem[]
  /** How many refreshes in a row have failed. */
  failures: number
}

export function unread(source: Source): SourceState {
  const organisations = source.isRor ? 0 : undefined
  const status = { name: source.name, idps: 0, services: 0, organisations }
  return { source, status, problems: [], failures: 0 }
}

/** The state that stored data stands for. Throws if the data is damaged or no longer trusted. */
export function restore(source: Source, data: Uint8Array): SourceState {
  const state = { ...unread(source), data }
  if (source.isRor) {
    const { builtAt: updatedAt, organisations, etag, lastModified } = openTable(data).meta
    return { ...state, status: { ...state.status, updatedAt, organisations }, etag, lastModified }
  }
  const { meta, sections } = readContainer<SnapshotMeta, EntitySections>(splitSnapshot(data).core)
  const keys = pinnedKeys(source)
  const mustBeSigned = keys.length > 0 ? source.remote || meta.format === 'xml' : false
  if (mustBeSigned && !keys.includes(meta.signer ?? '')) {
    throw new InputError('signature-untrusted', 'no pinned certificate signed the stored data')
  }
  const { etag, lastModified, cacheDuration, validUntil, builtAt: updatedAt } = meta
  const idps = new Records(sections.idps).length
  const services = new Records(sections.services).length
  const status = { name: source.name, updatedAt, validUntil, idps, services }
  return { ...state, status, etag, lastModified, cacheDuration }
}

/** The last good data stays. */
export function failed(before: SourceState, problem: Problem): SourceState {
  const status = { ...before.status, error: publicError(problem) }
  const failures = before.failures + 1
  return { ...before, status, outcome: 'failed', problems: [problem], failures }
}

/** The last good data as bytes. A reading that was kept is packed only now, and `release` empties it. */
export function dataOf(state: SourceState, release = false): Uint8Array | undefined {
  const { data, reading, status, etag, lastModified } = state
  if (data || !reading) return data
  const meta = { builtAt: status.updatedAt, etag, lastModified, format: reading.format }
  const pieces = writeEntities(reading, meta)
  if (release) Object.assign(reading, { idps: [], services: [] })
  return Buffer.concat(pieces)
}
