// Reads the lines of SWITCHwayf's log: date, time, client address, protocol, type, IdP, return URL and service.
import { own } from '../../base/data.js'
import { createDecoder } from '../../base/decode.js'
import type { ChoiceCount } from '../model.js'
import { IMPORT_LIMITS } from './rows.js'

export interface LogLine extends Omit<ChoiceCount, 'count' | 'repeats'> {
  /** Only tells repeats. It must reach no store, hash or message. */
  client: string
  /** The fields other than the client's address. */
  anonymous: string[]
}

const ROUTES: Record<string, string> = {
  DS: 'ds',
  WAYF: 'wayf',
  'Embedded-DS': 'embed',
  'Embedded-WAYF': 'embed',
}
const HOWS: Record<string, ChoiceCount['how']> = {
  Request: 'list',
  Cookie: 'always',
  Path: 'hint',
  'Old-Request': 'hint',
  Passive: 'passive',
  Kerberos: 'suggested',
}
const START = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d /
const LATER_START = /.\d{4}-\d\d-\d\d \d\d:\d\d:\d\d /

function originOf(url: string, client: string): string {
  if (!/^https?:/i.test(url) || !URL.canParse(url)) return ''
  const { origin, hostname } = new URL(url)
  // A developer's service may run on the client's own address.
  return hostname === client || hostname === `[${client}]` ? '' : origin
}

/** Undefined if the text is not one line of the log. `idp` is empty if the line tells of no choice. */
export function parseLine(text: string): LogLine | undefined {
  // A second time stamp shows that a line was cut off, and that the next was written onto it.
  if (!START.test(text) || LATER_START.test(text)) return undefined
  const [day = '', time = '', client = '', protocol = '', type = '', idp = '', ...rest] =
    text.split(' ')
  const route = own(ROUTES, protocol)
  if (!route || !idp || rest.length < 2) return undefined
  // The return URL is as the request gave it, so it may have spaces.
  const [returnUrl = ''] = rest
  const named = rest.at(-1) ?? '-'
  return {
    day,
    service: named === '-' ? originOf(returnUrl, client) : named,
    idp: idp === '-' ? '' : idp,
    route,
    how: own(HOWS, type) ?? 'unknown',
    client,
    anonymous: [day, time, protocol, type, idp, returnUrl, named],
  }
}

// A log that is emptied while it is open begins with zero bytes.
const withoutZeros = (text: string): string => text.replaceAll('\0', '')

/** Whether a file that begins with these bytes is a log. One that has just been rotated may have no whole line yet. */
export function isLog(head: Uint8Array): boolean {
  const text = withoutZeros(createDecoder(head).decode(head))
  const lines = text.split(/[\r\n]/)
  if (lines.length === 1 && /^[\d-]*( |$)/.test(text)) return true
  return lines.some((line) => parseLine(line.trim()))
}

/**
 * Calls `onLine` with each line that has its line break, and resolves to the text after the last of them.
 * A line past the limit is cut, but is still longer than the limit.
 */
export async function eachLine(
  head: Uint8Array,
  chunks: AsyncIterable<Uint8Array>,
  onLine: (text: string) => void,
): Promise<string> {
  const decoder = createDecoder(head)
  let rest = ''
  let endedWithReturn = false
  for await (const chunk of chunks) {
    const text = withoutZeros(decoder.decode(chunk))
    const lines = text.slice(endedWithReturn && text[0] === '\n' ? 1 : 0).split(/\r\n?|\n/)
    endedWithReturn = text.endsWith('\r')
    lines[0] = rest + lines[0]
    rest = (lines.pop() ?? '').slice(0, IMPORT_LIMITS.line + 1)
    for (const line of lines) onLine(line)
  }
  return rest + decoder.decode()
}
