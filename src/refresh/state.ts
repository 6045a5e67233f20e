// The state of an input: its last good data, and what its last refresh came to.

import { Buffer } from 'node:buffer'
import { InputError, type Problem, publicError } from '../base/errors.js'
import { openTable } from '../catalog/ror/table.js'
import { readContainer } from '../catalog/snapshot/container.js'
import type { EntitySections, SnapshotMeta, SourceStatus } from '../catalog/snapshot/format.js'
import { splitSnapshot, writeEntities } from '../catalog/snapshot/snapshot.js'
import { Records } from '../catalog/snapshot/tables.js'
import { pinnedKeys } from '../metadata/certificate.js'
import type { Input, RorDump, Source, Validators } from './input.js'
import type { SourceReading } from './source.js'
import type { Optional } from './unused.js'

export interface InputState<I extends Input = Input> extends Validators {
  source: I
  /** The part of the state that is published, in /health and in snapshots. */
  status: SourceStatus
  /** The last good data: a snapshot file of entities, or the table of ROR's dump. */
  data?: Uint8Array
  /** The entities themselves, which `check` and `build` keep in the place of `data`. */
  reading?: SourceReading
  /** An earlier reading of an input that has no last good data. It is used only if the input is unchanged. */
  cached?: InputState
  cacheDuration?: number
  /** The settings that its last reading had no use for. */
  unused?: Optional[]
  outcome?: 'updated' | 'unchanged' | 'failed'
  /** What the last refresh had to say. If it failed, the reason comes first. */
  problems: Problem[]
  /** How many refreshes in a row have failed. */
  failures: number
}

export type SourceState = InputState<Source>

/** All that a catalog is compiled from. The earlier source wins. */
export interface Inputs {
  sources: SourceState[]
  ror?: InputState<RorDump>
}

export const allOf = ({ sources, ror }: Inputs): InputState[] => (ror ? [...sources, ror] : sources)

/** Whether the state's data, if it has any, has not passed its own validUntil. */
export const isInService = ({ status }: InputState, now: number): boolean =>
  (status.validUntil ?? Number.POSITIVE_INFINITY) > now

export function unread<I extends Input>(source: I): InputState<I> {
  const organisations = source.kind === 'ror' ? 0 : undefined
  const status = { name: source.name, idps: 0, services: 0, organisations }
  return { source, status, problems: [], failures: 0 }
}

/** The state that stored data stands for. Throws if the data is damaged or no longer trusted. */
export function restore(source: Input, data: Uint8Array): InputState {
  const state = { ...unread(source), data }
  if (source.kind === 'ror') {
    const { builtAt: updatedAt, organisations, etag, lastModified } = openTable(data).meta
    return { ...state, status: { ...state.status, updatedAt, organisations }, etag, lastModified }
  }
  const { meta, sections } = readContainer<SnapshotMeta, EntitySections>(splitSnapshot(data).core)
  const keys = pinnedKeys(source)
  const mustBeSigned = keys.length > 0 ? source.remote || meta.format === 'xml' : false
  if (mustBeSigned && !keys.includes(meta.signer ?? '')) {
    throw new InputError('signature-untrusted', 'no pinned certificate signed the stored data')
  }
  const { etag, lastModified, cacheDuration, validUntil, createdAt, builtAt: updatedAt } = meta
  const idps = new Records(sections.idps).length
  const services = new Records(sections.services).length
  const status = {
    name: source.name,
    updatedAt,
    validUntil,
    createdAt,
    idps,
    services,
    ...meta.expiry,
  }
  return { ...state, status, etag, lastModified, cacheDuration }
}

/** The state after a refresh that failed. The last good data stays. */
export function failed(before: InputState, problem: Problem): InputState {
  const status = { ...before.status, error: publicError(problem) }
  const failures = before.failures + 1
  return { ...before, status, outcome: 'failed', problems: [problem], failures }
}

/** The last good data as bytes. Entities that are still objects are packed now, and `release` lets go of them. */
export function dataOf(state: InputState, release = false): Uint8Array | undefined {
  const { data, reading, status, etag, lastModified } = state
  if (data || !reading) return data
  const expiry = { expiredIdps: status.expiredIdps, halfExpiredAt: status.halfExpiredAt }
  const meta = { builtAt: status.updatedAt, expiry, etag, lastModified, format: reading.format }
  const pieces = writeEntities(reading, meta)
  if (release) Object.assign(reading, { idps: [], services: [] })
  return Buffer.concat(pieces)
}
