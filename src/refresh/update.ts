// One reading of one input. It gives the new data if that is good, and otherwise the last good data
// with the reason.
import type { Chunks } from '../base/bytes.js'
import { toProblem } from '../base/errors.js'
import { readDump } from '../catalog/ror/dump.js'
import type { Expiry } from '../catalog/snapshot/format.js'
import type { Idp } from '../metadata/model.js'
import { clockOf } from '../settings/parse.js'
import type { Settings } from '../settings/schema.js'
import { guardInput } from './guards.js'
import type { Input, Opened, OpenInput } from './input.js'
import { readSource } from './source.js'
import { dataOf, failed, type InputState, isInService, restore, unread } from './state.js'
import { refuseIfExposed } from './trust.js'

/** `serve` packs the entities into bytes. `build` keeps them as objects, and `check` inspects them too. */
export type Purpose = 'serve' | 'build' | 'check'

function expiryOf(idps: Idp[], now: number): Expiry {
  const times = Float64Array.from(idps, ({ expires = Number.MAX_SAFE_INTEGER }) => expires).sort()
  const expiredIdps = times.filter((time) => time <= now).length
  return { expiredIdps, halfExpiredAt: times[(expiredIdps + times.length) >> 1] }
}

async function read(
  source: Input,
  opened: Opened & { chunks: Chunks },
  { idps }: Settings,
  now: number,
  purpose: Purpose,
): Promise<InputState> {
  const { etag, lastModified, chunks, url } = opened
  if (source.kind === 'ror') {
    refuseIfExposed(source, url)
    const table = await readDump(chunks, opened.startRorHelper?.())
    return restore(source, table.finish({ builtAt: Date.now(), etag, lastModified }))
  }
  const reading = await readSource(source, opened, { now, idps, inspect: purpose === 'check' })
  const { cacheDuration, problems, unused, validUntil, createdAt, file } = reading
  const counts = { idps: reading.idps.length, services: reading.services.length }
  const status = {
    name: source.name,
    updatedAt: Date.now(),
    validUntil,
    createdAt,
    ...counts,
    ...expiryOf(reading.idps, now),
  }
  const state = { ...unread(source), status, etag, lastModified, cacheDuration, unused, problems }
  const kept = { ...state, reading, data: file }
  return purpose === 'serve' ? { ...state, data: dataOf(kept, true) } : kept
}

async function update(
  before: InputState,
  settings: Settings,
  open: OpenInput,
  purpose: Purpose,
): Promise<InputState> {
  const now = clockOf(settings)()
  const inService = isInService(before, now)
  const known = before.cached ?? before
  const hasValidators = inService && (known.etag || known.lastModified)
  const { chunks, ...opened } = await open(before.source, hasValidators ? known : undefined)
  if (!chunks) {
    refuseIfExposed(before.source, opened.url)
    const status = { ...known.status, updatedAt: Date.now(), error: undefined }
    return { ...known, status, outcome: 'unchanged', problems: [], failures: 0 }
  }
  const after = await read(before.source, { ...opened, chunks }, settings, now, purpose)
  const warnings = inService ? guardInput({ before, after, settings, now }) : []
  return { ...after, problems: [...warnings, ...after.problems], outcome: 'updated' }
}

/** Reads the inputs one after another. It never rejects: a fault is in the state of its input. */
export async function updateAll(
  states: InputState[],
  settings: Settings,
  open: OpenInput,
  purpose: Purpose = 'serve',
): Promise<InputState[]> {
  const updated: InputState[] = []
  for (const before of states) {
    const keepLastGood = (error: unknown): InputState =>
      failed(before, toProblem(error, before.source.label))
    updated.push(await update(before, settings, open, purpose).catch(keepLastGood))
  }
  return updated
}
