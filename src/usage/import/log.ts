// Adds up SWITCHwayf's log while it streams by. No message quotes a line, because a line has an address.
import { contentKey } from '../../base/data.js'
import { count, type Problem } from '../../base/errors.js'
import { dayOf } from '../model.js'
import { Repeats } from '../repeats.js'
import { LOG_ORIGIN } from '../store/statements.js'
import { isDay } from './cells.js'
import { LogCounts, type LogRoom } from './log-counts.js'
import { eachLine, type LogLine, parseLine } from './log-lines.js'
import { type CheckedLog, IMPORT_LIMITS } from './rows.js'

const isName = (text: string): boolean =>
  text.length <= IMPORT_LIMITS.entityID && !/\p{Cc}/u.test(text)

/** Anyone can write odd text into a log by a request, so a bad line is left out with a warning, and stops nothing. */
export async function readLog(
  name: string,
  { head, chunks }: { head: Uint8Array; chunks: AsyncIterable<Uint8Array> },
  today: string,
  room: LogRoom,
): Promise<CheckedLog> {
  const choices = new LogCounts(room)
  const log: CheckedLog = {
    kind: 'log',
    name,
    origin: '',
    rows: 0,
    total: 0,
    choices,
    warnings: [],
  }
  const repeats = new Repeats()
  // The log has the server's local date, which may be ahead of UTC.
  const tomorrow = dayOf(Date.parse(today), -1)
  const faults = new Map<string, { line: number; lines: number }>()
  let goodDay = ''

  function faultOf({ day, service, idp }: LogLine): string | undefined {
    if (day !== goodDay && (!isDay(day) || day < '2000' || day > tomorrow))
      return 'the date does not exist, is in the future or is before 2000'
    goodDay = day
    if (isName(service) && isName(idp)) return undefined
    return `an entityID has a control character or more than ${count(IMPORT_LIMITS.entityID, 'character')}`
  }

  /** Counts a line, or says what is wrong with it. */
  function take(text: string): string | undefined {
    if (text.length > IMPORT_LIMITS.line)
      return `it has more than ${count(IMPORT_LIMITS.line, 'character')}`
    if (!text.trim()) return undefined
    const line = parseLine(text.trim())
    if (!line) return 'it is not date, time, address, protocol, type, IdP, return URL and service'
    // Stores hold this hash. If its recipe changed, logs that were imported before would count again.
    log.origin ||= LOG_ORIGIN + contentKey(line.anonymous.join(' '))
    const fault = faultOf(line)
    if (fault || !line.idp) return fault
    const hasClient = line.client !== '' && line.client !== '-'
    choices.add(line, hasClient && repeats.isRepeat(line.day, line.client, line.idp))
    log.total++
    return undefined
  }

  const unfinished = await eachLine(head, chunks, (text) => {
    log.rows++
    const fault = take(text)
    if (!fault) return
    const { line = log.rows, lines = 0 } = faults.get(fault) ?? {}
    faults.set(fault, { line, lines: lines + 1 })
  })

  const warning = (message: string, line: number): Problem => {
    return { severity: 'warning', code: 'bad-import', message, source: name, line }
  }
  for (const [fault, { line, lines }] of faults) {
    const others = lines > 1 ? ` (and ${count(lines - 1, 'later line')} like it)` : ''
    log.warnings.push(warning(`this line is left out${others}: ${fault}`, line))
  }
  if (unfinished.trim()) {
    const message =
      'the last line is left out, because it has no line break and may still be being written; import the log again when it has one'
    log.warnings.push(warning(message, log.rows + 1))
  }
  return log
}
