import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { joinRor } from '../../src/catalog/ror/join.ts'
import { openTable } from '../../src/catalog/ror/table.ts'
import { readAll } from '../../src/node/cli/read-all.ts'
import { withDumpCache } from '../../src/node/files/dump-cache.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { tableOf } from '../support/inside.mjs'
import { numbered, phpIdps } from '../support/metadata.mjs'
import { cli, scratch } from '../support/processes.mjs'
import { dumpOf, record } from '../support/ror.mjs'

describe("build's cache of the dump", () => {
  async function built(cache = 'cache') {
    const cwd = scratch({ 'idps.php': phpIdps(['alder']), 'ror.json': dumpOf({ alder: 'Erle' }) })
    const [ror, cacheDir] = [join(cwd, 'ror.json'), join(cwd, cache)]
    const settings = parseSettings({
      sources: [{ location: join(cwd, 'idps.php') }],
      ror,
      cacheDir,
    })
    async function build() {
      await sleep(30)
      const warnings = []
      const store = withDumpCache(settings, (text) => warnings.push(text))
      const { pipeline, problems } = await readAll(settings, { purpose: 'build', store })
      const errors = problems.filter((one) => one.severity === 'error').map(({ code }) => code)
      if (errors.length === 0) await pipeline.publish(false)
      return { ...pipeline.inputs.ror, errors, warnings }
    }
    return { ror, cacheDir, build, first: await build() }
  }

  test('an unchanged dump is not read again', async () => {
    const { build, first } = await built()
    const second = await build()
    expect(second.outcome).toBe('unchanged')
    expect(Buffer.from(second.data)).toEqual(Buffer.from(first.data))
  })

  test('a change is seen although it keeps the size and the date', async () => {
    const { build, ror } = await built()
    const { atime, mtime } = statSync(ror)
    writeFileSync(ror, dumpOf({ alder: 'Else' }))
    utimesSync(ror, atime, mtime)
    expect((await build()).outcome).toBe('updated')
  })

  test.each([
    ['missing', (file) => rmSync(file), 'unreadable'],
    ['broken', (file) => writeFileSync(file, '[{'), 'json-syntax'],
  ])('a dump that is %s is still an error', async (_, spoil, code) => {
    const { build, ror } = await built()
    spoil(ror)
    expect((await build()).errors).toEqual([code])
  })

  test('a damaged cache is made anew', async () => {
    const { build, cacheDir } = await built()
    const file = join(cacheDir, readdirSync(cacheDir)[0])
    writeFileSync(file, readFileSync(file).subarray(0, -20))
    expect(await build()).toMatchObject({ outcome: 'updated', errors: [] })
    expect((await build()).outcome).toBe('unchanged')
  })

  test('the command keeps its matches, and uses none of them for another dump', async () => {
    const cwd = scratch({ 'idps.php': phpIdps(['alder']), 'ror.json': dumpOf({ alder: 'Erle' }) })
    async function build() {
      await cli(['build', 'idps.php', '--ror', 'ror.json', '--out', 'out'], { cwd })
      return readFileSync(join(cwd, 'out'), 'utf8')
    }
    await build()
    expect(readdirSync(join(cwd, '.cache/idp-picker')).join()).toContain('.matches')
    expect(await build()).toContain('Erle')
    writeFileSync(join(cwd, 'ror.json'), dumpOf({ alder: 'Else' }))
    expect(await build()).not.toContain('Erle')
  })

  test('a cache that cannot be written gives a warning', async () => {
    const { first } = await built('idps.php/cache')
    expect(first.errors).toEqual([])
    expect(first.warnings).toEqual([expect.stringContaining('not kept for the next build')])
  })
})

describe('a dump that is long enough to be read in batches', () => {
  const records = JSON.parse(dumpOf(Object.fromEntries(numbered('p', 900).map((p) => [p, 'Köln']))))
  const indented = JSON.stringify(records, null, 2)
  const mark = `"${records[600].domains[0]}"`
  const line = indented.slice(0, indented.indexOf(mark)).split('\n').length

  test.each([
    ['a syntax error', `${mark} 1`, 'json-syntax'],
    ['deep nesting', `${'['.repeat(62)}${']'.repeat(62)}`, 'limit-nesting'],
  ])('has %s named with its line', async (_, fault, code) => {
    const reading = tableOf(indented.replace(mark, fault), 5001)
    await expect(reading).rejects.toMatchObject({ code, place: { line } })
  })

  test.each([
    ['an inner object begins as a record does', records.map((r) => ({ ...r, x: [1, { id: 1 }] }))],
    ['records begin in different ways', records.map((r, at) => (at ? { x: 1, ...r } : r))],
  ])('loses nothing when %s', async (_, odd) => {
    const blocksOf = async (json) => Buffer.from(openTable(await tableOf(json)).sections.blocks)
    expect(await blocksOf(JSON.stringify(odd))).toEqual(await blocksOf(indented))
  })
})

describe('a join with the matches of an earlier one', async () => {
  const table = await tableOf([
    record('uni', 'Alder University', { domains: ['alder.example'] }),
    record('clinic', 'Alder Hospital', { domains: ['alder.example'] }),
    record('birch', 'Birch College', { domains: ['birch.example'] }),
  ])
  const alder = { entityID: 'urn:a', names: { en: 'Alder University' }, scopes: ['alder.example'] }
  const nameless = { entityID: 'urn:b', names: {}, scopes: ['birch.example'] }
  const idsOf = (idps) => idps.map(({ ror }) => ror?.id)

  test('takes an unchanged IdP from them', () => {
    const matches = new Map()
    joinRor([alder], table, matches)
    for (const match of matches.values()) match.facts.id = 'remembered'
    expect(idsOf(joinRor([alder], table, matches))).toEqual(['remembered'])
  })

  test.each([
    ['is renamed', [{ ...alder, names: { en: 'Alder Hospital' } }], ['clinic']],
    ['moves to another domain', [{ ...alder, scopes: ['other.example'] }], [undefined]],
    ['gains another name', [{ ...nameless, otherNames: ['Birch Hospital'] }], [undefined]],
    [
      'comes to share its domain',
      [nameless, { ...nameless, entityID: 'urn:c' }],
      [undefined, undefined],
    ],
  ])('sees that an IdP %s', (_, idps, ids) => {
    const matches = new Map()
    expect(idsOf(joinRor([alder, nameless], table, matches))).toEqual(['uni', 'birch'])
    expect(idsOf(joinRor(idps, table, matches))).toEqual(ids)
    expect(matches.size).toBe(1)
  })
})
