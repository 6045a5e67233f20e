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
import { expand, nodeOpener } from '../sources.js'
import { progress, withProgress } from './terminal.js'

export interface ReadSource extends Contribution {
  source: SourceSpec
  /** Absent if the source is unusable. */
  reading?: SourceReading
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

export async function readAll(
  settings: Settings,
  inspect: boolean,
): Promise<{ sources: ReadSource[]; ror?: ReadRor; problems: Problem[] }> {
  const open = nodeOpener(settings)
  const now = clockOf(settings)()
  const sources: ReadSource[] = []
  // The dump comes first, while the heap is still empty.
  const ror = await readRor(settings)
  let problems: Problem[] = ror?.problem ? [ror.problem] : []
  for (const source of settings.sources.flatMap(expand)) {
    progress(`Reading ${source.name}`)
    try {
      const opened = (await open(source)) as Opened
      const chunks = withProgress(opened.chunks, source.name, opened.size)
      const reading = await readSource(source, { ...opened, chunks }, { now, inspect })
      sources.push({
        source,
        status: statusOf(source, reading),
        reading,
        data: reading.file ?? reading,
      })
      problems = problems.concat(reading.problems)
    } catch (error) {
      sources.push({ source, status: statusOf(source) })
      problems.push(toProblem(error, source.label))
    }
  }
  progress()
  if (sources.every(({ reading, status }) => reading && status.idps + status.services === 0)) {
    problems.push({ severity: 'error', code: 'no-entities', message: 'no source has any entity' })
  }
  return { sources, ror, problems }
}
