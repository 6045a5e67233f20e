// One reading of every source, on this thread, for `check` and `build`.

import type { Problem } from '../../base/errors.js'
import { idleSettings, unusedBy } from '../../diagnostics/no-effect.js'
import { type OpenSource, rorSource, type Source } from '../../refresh/source.js'
import { type SourceState, unread } from '../../refresh/state.js'
import { update } from '../../refresh/update.js'
import { clockOf } from '../../settings/parse.js'
import type { Settings } from '../../settings/schema.js'
import type { LastGood } from '../files/last-good.js'
import { expand, nodeOpener } from '../files/sources.js'
import { progress, withProgress } from './terminal.js'

/** A failure is only a warning while the last good data is still valid. */
function covered(state: SourceState, now: number): SourceState {
  const { outcome, data, status, problems } = state
  if (outcome !== 'failed' || !data || (status.validUntil ?? Number.POSITIVE_INFINITY) <= now)
    return state
  const note = `; its last good data, of ${new Date(status.updatedAt ?? 0).toISOString()}, is used instead`
  const asWarning = (problem: Problem): Problem => ({
    ...problem,
    severity: 'warning',
    message: problem.message + note,
  })
  return { ...state, problems: problems.map(asWarning) }
}

/** ROR's dump is the last of `states`. `others` are what the folders hold besides metadata. */
export async function readAll(
  settings: Settings,
  purpose: 'build' | 'check',
  lastGood?: LastGood,
): Promise<{ states: SourceState[]; problems: Problem[]; others: string[] }> {
  const open: OpenSource = async (source, known) => {
    progress(`Reading ${source.name}`)
    const opened = await nodeOpener(settings)(source, known)
    return opened && { ...opened, chunks: withProgress(opened.chunks, source.name, opened.size) }
  }
  async function read(sources: Source[]): Promise<SourceState[]> {
    const states: SourceState[] = []
    for (const source of sources) {
      const known = lastGood?.load(source) ?? unread(source)
      // A 304 would leave nothing to inspect.
      const before =
        purpose === 'check' && !source.isRor
          ? { ...known, etag: undefined, lastModified: undefined }
          : known
      states.push(covered(await update(before, settings, open, purpose), clockOf(settings)()))
    }
    return states
  }
  // The dump is read first, while the heap is still empty.
  const dump = await read(rorSource(settings))
  const states: SourceState[] = []
  const others: string[][] = []
  const ofSettings = [idleSettings(settings)]
  for (const given of settings.sources) {
    const expansion = expand(given)
    const ofFiles = await read(expansion.sources)
    const unused = ofFiles.map((state) => state.unused)
    states.push(...ofFiles)
    ofSettings.push(expansion.problems, unusedBy(given, unused))
    others.push(expansion.others)
  }
  const problems = [
    dump[0]?.problems ?? [],
    ...ofSettings,
    ...states.map((one) => one.problems),
  ].flat()
  progress()
  if (states.every(({ reading, status }) => reading && status.idps + status.services === 0)) {
    problems.push({ severity: 'error', code: 'no-entities', message: 'no source has any entity' })
  }
  return { states: [...states, ...dump], problems, others: others.flat() }
}
