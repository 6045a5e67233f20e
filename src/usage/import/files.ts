// Reads the files of an import to their end: it decompresses each, and tells a log from CSV by its content.
import { collect, limited, peek } from '../../base/bytes.js'
import { InputError } from '../../base/errors.js'
import { gunzip, isGzip } from '../../metadata/read.js'
import { readCsv } from './csv.js'
import { checkCsv } from './import.js'
import { readLog } from './log.js'
import { LogRoom } from './log-counts.js'
import { isLog } from './log-lines.js'
import { type CheckedFile, IMPORT_LIMITS, overImportLimit } from './rows.js'

export interface ImportFile {
  name: string
  chunks: AsyncGenerator<Uint8Array>
}

const HEAD_SIZE = 16_384

/** Throws at the first file that cannot be used. It needs no store. */
export async function checkFiles(files: ImportFile[], today: string): Promise<CheckedFile[]> {
  const logRoom = new LogRoom()
  let csvRoom: number = IMPORT_LIMITS.rows

  async function check({ name, chunks }: ImportFile): Promise<CheckedFile> {
    const raw = await peek(chunks, HEAD_SIZE)
    const { head, chunks: content } = isGzip(raw.head)
      ? await peek(gunzip(raw.chunks), HEAD_SIZE)
      : raw
    const within = (limit: 'bytes' | 'logBytes'): AsyncGenerator<Uint8Array> =>
      limited(content, IMPORT_LIMITS[limit], () => overImportLimit(limit, {}))
    if (isLog(head)) return readLog(name, { head, chunks: within('logBytes') }, today, logRoom)
    const file = checkCsv(name, readCsv(await collect(within('bytes'))), today, csvRoom)
    csvRoom -= file.rows
    return file
  }

  const checked: CheckedFile[] = []
  for (const file of files) {
    try {
      checked.push(await check(file))
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      const place = { ...error.place, source: file.name }
      throw new InputError(error.code, `${error.message}. Nothing was imported`, place)
    }
  }
  return checked
}
