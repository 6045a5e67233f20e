// One reading of every source, on this thread, for `check` and `build`.
import { type Problem, toProblem } from '../../base/errors.js'
import type { Contribution } from '../../refresh/assemble.js'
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

export async function readAll(
  settings: Settings,
  inspect: boolean,
): Promise<{ sources: ReadSource[]; problems: Problem[] }> {
  const open = nodeOpener(settings)
  const now = clockOf(settings)()
  const sources: ReadSource[] = []
  let problems: Problem[] = []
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
  return { sources, problems }
}
