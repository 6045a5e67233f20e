// Reads the data dump of ROR (the Research Organization Registry), as a zip, gzip or plain JSON,
// into a table of organisations.
import { type Chunks, limited, peek } from '../../base/bytes.js'
import { isFields } from '../../base/data.js'
import { decodeAll } from '../../base/decode.js'
import { InputError, quote } from '../../base/errors.js'
import { gunzip, isGzip } from '../../metadata/read.js'
import { isRecord, organisationOf } from './organisation.js'
import { type BatchHelper, type RecordSink, readRecords } from './records.js'
import { type Rows, rowsOf, TableWriter } from './table.js'
import { isZip, membersOf } from './zip.js'

const HEAD_SIZE = 1024
/** Limits on the decompressed dump. Both leave the registry room to grow severalfold. */
const LARGEST_DUMP = 2 * 1024 ** 3
const MOST_ORGANISATIONS = 1_000_000
/** Matches JSON files, but not the ._NAME file that macOS adds for each file that it zips. */
const JSON_MEMBER = /(^|\/)[^./][^/]*\.json$/i
const ARCHIVE_MEMBER = /(^|\/)[^./][^/]*\.(zip|gz)$/i
const WHAT_TO_NAME = "name ROR's data dump, as the zip or the JSON in it"

const tooLarge = (): InputError =>
  new InputError('limit-ror', 'the dump is larger than the limit of 2 GB or 1,000,000 records')

const bounded = (chunks: Chunks): AsyncGenerator<Uint8Array> =>
  limited(chunks, LARGEST_DUMP, tooLarge)

const oldSchema = (): InputError =>
  new InputError(
    'ror-schema',
    "the dump has ROR's schema 1: use release 1.45 or later, and of two JSON files the one that ends in _schema_v2.json",
  )

const isOldRecord = (value: unknown): boolean =>
  isFields(value) && typeof value.id === 'string' && typeof value.name === 'string'

/** Reads all of `source`. Resolves to undefined if its records have the old schema. */
async function readJson(source: Chunks, helper?: BatchHelper): Promise<TableWriter | undefined> {
  const { head, chunks } = await peek(bounded(source), HEAD_SIZE)
  const start = decodeAll(head).trimStart()
  if (start ? !start.startsWith('[') : head.length < HEAD_SIZE) {
    if (isZip(head)) {
      throw new InputError(
        'ror-format',
        'the dump is a zip inside another archive: unpack it, and name that zip',
      )
    }
    const what = !start
      ? 'empty'
      : /^(\/[/*]|#)/.test(start)
        ? 'headed by a comment, which JSON does not allow'
        : start.startsWith('<')
          ? 'HTML or XML'
          : 'not a JSON list'
    throw new InputError('ror-format', `the dump is ${what}: ${WHAT_TO_NAME}`, { line: 1 })
  }
  const table = new TableWriter()
  let [records, isOld] = [0, false]
  const add = (rows: Rows): void => {
    if (records > MOST_ORGANISATIONS) throw tooLarge()
    table.add(rows)
  }
  const sink: RecordSink = {
    isDone: () => isOld,
    takeBatch(batch) {
      records += batch.records
      add(batch.rows)
    },
    take(value, line) {
      if (++records === 1) isOld = !isRecord(value) && isOldRecord(value)
      if (isOld) return
      if (!isRecord(value)) {
        const message = `entry ${records} lacks the id or names of a ROR record: ${WHAT_TO_NAME}`
        throw new InputError('ror-format', message, { line })
      }
      add(rowsOf([organisationOf(value)]))
    },
  }
  await readRecords(head, chunks, sink, helper)
  if (isOld) return undefined
  if (table.length > 0) return table
  throw new InputError('ror-empty', `no record has a domain or a website: ${WHAT_TO_NAME}`)
}

/** Some releases hold the JSON in both schemas, which are told apart by their content. */
async function readZip(
  zip: AsyncGenerator<Uint8Array>,
  helper?: BatchHelper,
): Promise<TableWriter | undefined> {
  let hasJson = false
  let archive: string | undefined
  for await (const { name, chunks } of membersOf(zip)) {
    if (!JSON_MEMBER.test(name)) {
      if (ARCHIVE_MEMBER.test(name)) archive ??= name
      for await (const _ of bounded(chunks));
      continue
    }
    hasJson = true
    try {
      const table = await readJson(chunks, helper)
      if (table) return table
    } catch (error) {
      if (!(error instanceof InputError) || !error.place.line) throw error
      throw new InputError(error.code, `in ${quote(name)}, ${error.message}`, error.place)
    }
  }
  if (hasJson) return undefined
  if (archive) {
    const message = `the zip holds another archive: unpack it, and name the ${quote(archive)} in it`
    throw new InputError('ror-format', message)
  }
  throw new InputError('ror-format', `the zip holds no .json file: ${WHAT_TO_NAME}`)
}

/** Resolves only when every record has been read. `helper` is closed at the end. */
export async function readDump(source: Chunks, helper?: BatchHelper): Promise<TableWriter> {
  const raw = bounded(source)
  try {
    const { head, chunks } = await peek(raw, HEAD_SIZE)
    const table = await (isZip(head)
      ? readZip(chunks, helper)
      : readJson(isGzip(head) ? gunzip(chunks) : chunks, helper))
    if (table) return table
    throw oldSchema()
  } finally {
    helper?.close()
    await raw.return(undefined)
  }
}
