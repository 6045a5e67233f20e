// One reading of every source, on this thread, for `check` and `build`.
import { type Problem, toProblem } from '../../base/errors.js'
import type { Contribution, RorContribution } from '../../refresh/assemble.js'
import { readTable, rorSpec, rorState } from '../../refresh/ror.js'
import {
  type Opened,
  readSource,
  type SourceReading,
  type SourceSpec,
} from '../../refresh/source.js'
import { statusOf } from '../../refresh/update.js'
import { clockOf } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import { idleSettings, unusedBy } from '../idle.js'
import { expand, nodeOpener } from '../sources.js'
import { progress, withProgress } from './terminal.js'

export interface ReadSource extends Contribution {
  source: SourceSpec
  /** Absent if the source is unusable. */
  reading?: SourceReading
  problems: Problem[]
}

export interface ReadRor extends RorContribution {
  source: SourceSpec
  problem?: Problem
}

async function readRor(settings: Settings): Promise<ReadRor | undefined> {
  const source = rorSpec(settings)
  if (!source) return undefined
  try {
    const opened = (await nodeOpener(settings)(source)) as Opened
    const chunks = withProgress(opened.chunks, source.name, opened.size)
    const data = await readTable({ ...opened, chunks })
    return { source, status: rorState(source, data).status, data }
  } catch (error) {
    return { source, status: rorState(source).status, problem: toProblem(error, source.label) }
  }
}

async function readOne(
  source: SourceSpec,
  settings: Settings,
  inspect: boolean,
): Promise<ReadSource> {
  progress(`Reading ${source.name}`)
  try {
    const opened = (await nodeOpener(settings)(source)) as Opened
    const chunks = withProgress(opened.chunks, source.name, opened.size)
    const now = clockOf(settings)()
    const reading = await readSource(source, { ...opened, chunks }, { now, inspect })
    const { file, problems } = reading
    return { source, status: statusOf(source, reading), reading, data: file ?? reading, problems }
  } catch (error) {
    return { source, status: statusOf(source), problems: [toProblem(error, source.label)] }
  }
}

/** `others` are what the folders hold besides metadata. */
export async function readAll(
  settings: Settings,
  inspect: boolean,
): Promise<{ sources: ReadSource[]; ror?: ReadRor; problems: Problem[]; others: string[] }> {
  // The dump comes first, while the heap is still empty.
  const ror = await readRor(settings)
  const sources: ReadSource[] = []
  const others: string[][] = []
  const ofSettings = [idleSettings(settings)]
  for (const given of settings.sources) {
    const expansion = expand(given)
    const first = sources.length
    for (const source of expansion.sources) sources.push(await readOne(source, settings, inspect))
    const unused = sources.slice(first).map(({ reading }) => reading?.unused)
    ofSettings.push(expansion.problems, unusedBy(given, unused))
    others.push(expansion.others)
  }
  const problems = [ror?.problem ?? [], ...ofSettings, ...sources.map((one) => one.problems)].flat()
  progress()
  if (sources.every(({ reading, status }) => reading && status.idps + status.services === 0)) {
    problems.push({ severity: 'error', code: 'no-entities', message: 'no source has any entity' })
  }
  return { sources, ror, problems, others: others.flat() }
}
