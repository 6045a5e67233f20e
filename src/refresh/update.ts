// One refresh of one source: new data if it is good, and otherwise the last good data and a reason.
import { InputError, type Problem, toProblem } from '../base/errors.js'
import { readContainer } from '../catalog/container.js'
import type { EntitySections, SnapshotMeta, SourceStatus } from '../catalog/format.js'
import { splitSnapshot, writeEntities } from '../catalog/snapshot.js'
import { Records } from '../catalog/tables.js'
import type { Metadata } from '../metadata/model.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import {
  type OpenSource,
  pinnedKeys,
  readSource,
  type SourceSpec,
  type Validators,
} from './source.js'
import type { Optional } from './unused.js'

/** All that is known of a source, apart from its data. */
export interface SourceState extends Validators {
  status: SourceStatus
  cacheDuration?: number
  /** The settings that its last reading had no use for. */
  unused?: Optional[]
}

export interface Update {
  state: SourceState
  /** The source's new last good data, as a snapshot file; absent if the old data stays. */
  data?: Uint8Array
  problems: Problem[]
}

/** A small source may lose this many entities without suspicion. */
export const FEW = 2

export function statusOf({ name }: SourceSpec, metadata?: Metadata): SourceStatus {
  return {
    name,
    updatedAt: metadata && Date.now(),
    validUntil: metadata?.validUntil,
    idps: metadata?.idps.length ?? 0,
    services: metadata?.services.length ?? 0,
  }
}

/** The state that stored data stands for. Throws if the data is damaged or no longer trusted. */
export function restore(source: SourceSpec, data: Uint8Array): SourceState {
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
  return { status, etag, lastModified, cacheDuration }
}

function refuseIfShrunk(before: SourceStatus, after: SourceStatus, share: number): void {
  const counts: [string, number, number][] = [
    ['IdPs', before.idps, after.idps],
    ['entities', before.idps + before.services, after.idps + after.services],
  ]
  for (const [what, was, is] of counts) {
    if (is >= was * share || (was - is <= FEW && is > 0)) continue
    const message = `it has shrunk from ${was} ${what} to ${is}; if that is meant, lower refresh.keepShare`
    throw new InputError('source-shrunk', message)
  }
}

/** What went wrong, for /health: an error that is not ours may name local paths. */
export function failed(before: SourceState, problem: Problem): Update {
  const { code, line } = problem
  const message =
    code === 'internal'
      ? 'an internal error; see the log'
      : problem.message.replace(/(?<=^|[\s"'(])(\/|[A-Z]:\\)[^\s"']*[\\/]/g, '')
  const status = { ...before.status, error: { code, message, line, at: Date.now() } }
  return { state: { ...before, status }, problems: [problem] }
}

/** The source is as it was. */
export function confirmed(before: SourceState): Update {
  const status = { ...before.status, updatedAt: Date.now(), error: undefined }
  return { state: { ...before, status }, problems: [] }
}

/** Never throws. `before` is the state after the last refresh, if there was one. */
export async function updateSource(
  source: SourceSpec,
  before: SourceState = { status: statusOf(source) },
  settings: Settings,
  open: OpenSource,
): Promise<Update> {
  const now = clockOf(settings)()
  const inService = (before.status.validUntil ?? Number.POSITIVE_INFINITY) > now
  try {
    const hasValidators = inService && (before.etag || before.lastModified)
    const opened = await open(source, hasValidators ? before : undefined)
    if (!opened) return confirmed(before)
    const reading = await readSource(source, opened, { now })
    const status = statusOf(source, reading)
    if (inService) refuseIfShrunk(before.status, status, settings.refresh.keepShare)
    const { etag, lastModified } = opened
    const { format, cacheDuration, problems, unused } = reading
    return {
      state: { status, etag, lastModified, cacheDuration, unused },
      data:
        reading.file ?? writeEntities(reading, { builtAt: Date.now(), etag, lastModified, format }),
      problems,
    }
  } catch (error) {
    return failed(before, toProblem(error, source.label))
  }
}
