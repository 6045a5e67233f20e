// A dump is read many records at a time, and partly by a helper. That must change neither the table nor an error.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate as later } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { Catalog } from '../../src/catalog/catalog.ts'
import { readBatch } from '../../src/catalog/ror/batch.ts'
import { readDump } from '../../src/catalog/ror/dump.ts'
import { splitSnapshot } from '../../src/catalog/snapshot/snapshot.ts'
import { aggregate, idpXml } from '../support/metadata.mjs'
import { cli, scratch } from '../support/processes.mjs'
import { record } from '../support/ror.mjs'

const NAMES = ['Université', 'Омск', '大学 𠮷', 'Two    spaces', 'Back\\slash "quoted"']
const recordAt = (at, names = NAMES) => record(`r${at}`, names, { domains: [`org${at}.example`] })
const dumpOf = (records) => `\n${JSON.stringify(records, null, 4)}`
const DUMP = dumpOf(Array.from({ length: 1200 }, (_, at) => recordAt(at)))
const lineOf = (dump, text) => dump.slice(0, dump.indexOf(text)).split('\n').length

async function tableOf(bytes, helper) {
  const table = await readDump([Buffer.from(bytes)], helper)
  return Buffer.from(table.finish({ builtAt: 0 })).toString('base64')
}

/** UTF-16 is never read in batches. */
const oneByOne = (dump) => tableOf(Buffer.from(`\uFEFF${dump}`, 'utf16le'))
const slowHelper = { ask: (bytes) => later().then(() => readBatch(bytes)), close() {} }

describe.each([
  ['alone', undefined],
  ['with a helper', slowHelper],
])('read %s', (_, helper) => {
  test.each([
    ['names in any script', DUMP],
    ['a letter after an escaped backslash', DUMP.replaceAll('\\\\slash', '\\\\é')],
    ['Windows line ends', DUMP.replaceAll('\n', '\r\n')],
    [
      'a record nested in another',
      DUMP.replaceAll('"status"', '"more": [\n    {\n        "id": 1}], "status"'),
    ],
  ])('%s give the table that single records give', async (_, dump) => {
    expect(await tableOf(dump, helper)).toBe(await oneByOne(dump))
  })

  test.each([
    ['a backslash before an accented letter', '"org700.example"', '"\\é"', 'json-syntax'],
    ['a line break in a string', '"org700.example"', '"org700\n    .example"', 'json-syntax'],
  ])('%s is refused with its line', async (_, good, bad, code) => {
    const dump = DUMP.replace(good, bad)
    const error = await tableOf(dump, helper).catch((thrown) => thrown)
    const { place } = await oneByOne(dump).catch((thrown) => thrown)
    expect(error).toMatchObject({ code, place })
    expect(place.line).toBeGreaterThan(lineOf(DUMP, 'org699.example'))
  })
})

test('a helper that fails is a fault of the reading, and is closed', async () => {
  let isClosed = false
  const close = () => {
    isClosed = true
  }
  const helper = { ask: () => Promise.reject(new Error('stopped')), close }
  await expect(tableOf(DUMP, helper)).rejects.toThrow('stopped')
  expect(isClosed).toBe(true)
})

test('build joins the first and the last record of a dump that is large enough for a second thread', async () => {
  const filler = 'x'.repeat(6000)
  const records = Array.from({ length: 3000 }, (_, at) => ({
    ...recordAt(at, [`Org${at}`]),
    filler,
  }))
  const idps = [0, 2999].map((at) => idpXml(`org${at}`, { name: { en: `Org${at}` } }))
  const cwd = scratch({ 'ror.json': dumpOf(records), 'a.xml': aggregate(idps) })
  const { stderr } = await cli(['build', 'a.xml', '--ror', 'ror.json', '--out', 'out'], { cwd })
  expect(stderr).toBe('')
  const catalog = Catalog.of(splitSnapshot(readFileSync(join(cwd, 'out'))))
  expect(catalog.idps.all().map(({ ror }) => ror?.id)).toEqual(['r0', 'r2999'])
})
