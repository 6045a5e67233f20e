// The dump that the setting `ror` names. It is refreshed as a source is, but holds no entities.
import { InputError, toProblem } from '../base/errors.js'
import type { SourceStatus } from '../catalog/format.js'
import { readDump } from '../catalog/ror/dump.js'
import { isRorStatus, type RorStatus } from '../catalog/ror/status.js'
import { openTable } from '../catalog/ror/table.js'
import type { Settings } from '../settings/schema.js'
import { dumpNeedsHttps, isExposed } from './remote.js'
import { type Opened, type OpenSource, type SourceSpec, specOf } from './source.js'
import { confirmed, FEW, failed, type SourceState, type Update } from './update.js'

export function rorSpec({ ror }: Pick<Settings, 'ror'>): SourceSpec | undefined {
  if (!ror) return undefined
  const spec = specOf({ location: ror, certs: [], dangerouslyAcceptUnsigned: false })
  return { ...spec, id: `ror-${spec.id}`, isRor: true }
}

/** The state that a table stands for, or that of having none. Throws if the table is damaged. */
export function rorState({ name }: SourceSpec, table?: Uint8Array): SourceState {
  const { builtAt, organisations = 0, etag, lastModified } = table ? openTable(table).meta : {}
  const status: RorStatus = { name, updatedAt: builtAt, idps: 0, services: 0, organisations }
  return { status, etag, lastModified }
}

export async function readTable({ chunks, etag, lastModified, url }: Opened): Promise<Uint8Array> {
  if (url && isExposed(url)) throw dumpNeedsHttps()
  return (await readDump(chunks)).finish({ builtAt: Date.now(), etag, lastModified })
}

function refuseIfShrunk(before: SourceStatus, after: SourceStatus, share: number): void {
  const [was = 0, is = 0] = [before, after].map((one) => (isRorStatus(one) ? one.organisations : 0))
  if (is >= was * share || was - is <= FEW) return
  const message = `it has shrunk from ${was} organisations to ${is}; if that is meant, lower refresh.keepShare`
  throw new InputError('source-shrunk', message)
}

/** Never throws. The update's data is a new table. */
export async function updateRor(
  source: SourceSpec,
  before: SourceState,
  settings: Settings,
  open: OpenSource,
): Promise<Update> {
  try {
    const opened = await open(source, before.etag || before.lastModified ? before : undefined)
    if (!opened) return confirmed(before)
    const data = await readTable(opened)
    const state = rorState(source, data)
    refuseIfShrunk(before.status, state.status, settings.refresh.keepShare)
    return { state, data, problems: [] }
  } catch (error) {
    return failed(before, toProblem(error, source.label))
  }
}
