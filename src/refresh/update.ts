// One refresh of one source: new data if it is good, and otherwise the last good data and a reason.
import { InputError, toProblem } from '../base/errors.js'
import { readDump } from '../catalog/ror/dump.js'
import type { SourceStatus } from '../catalog/snapshot/format.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { dumpNeedsHttps, isExposed } from './remote.js'
import { type Opened, type OpenSource, readSource, type Source } from './source.js'
import { dataOf, failed, restore, type SourceState, unread } from './state.js'

/** A small source may lose this many entities without suspicion. */
const FEW = 2

/** To serve, a reading is packed into bytes. `build` keeps it as it is, and `check` inspects it too. */
type Purpose = 'serve' | 'build' | 'check'

export async function readTable({ chunks, etag, lastModified, url }: Opened): Promise<Uint8Array> {
  if (url && isExposed(url)) throw dumpNeedsHttps()
  return (await readDump(chunks)).finish({ builtAt: Date.now(), etag, lastModified })
}

async function read(
  source: Source,
  opened: Opened,
  now: number,
  purpose: Purpose,
): Promise<SourceState> {
  if (source.isRor) return restore(source, await readTable(opened))
  const reading = await readSource(source, opened, { now, inspect: purpose === 'check' })
  const { etag, lastModified } = opened
  const { cacheDuration, problems, unused, validUntil, file } = reading
  const counts = { idps: reading.idps.length, services: reading.services.length }
  const status = { name: source.name, updatedAt: Date.now(), validUntil, ...counts }
  const state = { ...unread(source), status, etag, lastModified, cacheDuration, unused, problems }
  const kept = { ...state, reading, data: file }
  return purpose === 'serve' ? { ...state, data: dataOf(kept, true) } : kept
}

function refuseIfShrunk(before: SourceStatus, after: SourceStatus, share: number): void {
  const counts: [string, number, number][] = [
    ['IdPs', before.idps, after.idps],
    ['entities', before.idps + before.services, after.idps + after.services],
    ['organisations', before.organisations ?? 0, after.organisations ?? 0],
  ]
  for (const [what, was, is] of counts) {
    if (is >= was * share || (was - is <= FEW && is > 0)) continue
    const message = `it has shrunk from ${was} ${what} to ${is}; if that is meant, lower refresh.keepShare`
    throw new InputError('source-shrunk', message)
  }
}

/** Never throws: a fault is in the state that it resolves to. */
export async function update(
  before: SourceState,
  settings: Settings,
  open: OpenSource,
  purpose: Purpose = 'serve',
): Promise<SourceState> {
  const { source } = before
  const now = clockOf(settings)()
  const inService = (before.status.validUntil ?? Number.POSITIVE_INFINITY) > now
  try {
    const hasValidators = inService && (before.etag || before.lastModified)
    const opened = await open(source, hasValidators ? before : undefined)
    if (!opened) {
      const status = { ...before.status, updatedAt: Date.now(), error: undefined }
      return { ...before, status, outcome: 'unchanged', problems: [], failures: 0 }
    }
    const after = await read(source, opened, now, purpose)
    if (inService) refuseIfShrunk(before.status, after.status, settings.refresh.keepShare)
    return { ...after, outcome: 'updated' }
  } catch (error) {
    return failed(before, toProblem(error, source.label))
  }
}
