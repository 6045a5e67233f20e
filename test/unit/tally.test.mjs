// Counting in memory, in front of a store that may fail.
import { expect, test } from 'vitest'
import { textToKeep } from '../../src/usage/search-text.ts'
import { MOST_WAITING, Tally } from '../../src/usage/tally.ts'

const CHOICE = { service: 'urn:sp', idp: 'urn:idp', route: 'ds', how: 'list' }

function tallyAt(clock = { now: Date.parse('2024-03-01T23:59:00Z') }) {
  const log = []
  const tally = new Tally(
    { keepDays: 10, searches: true },
    () => clock.now,
    (...entry) => log.push(entry),
  )
  const store = { batches: [], pruned: [], isDown: false }
  store.add = async (batch) => {
    store.batches.push(batch)
    if (store.isDown) throw new Error('down')
  }
  store.prune = async (day) => store.pruned.push(day)
  return { tally, store, log, clock }
}

test("one client's choices are all counted, and those past the third of a day are marked as repeats", async () => {
  const { tally, store, clock } = tallyAt()
  for (let at = 0; at < 500; at++) tally.choice(CHOICE, 'busy')
  for (let at = 0; at < 20; at++) tally.choice(CHOICE, `client ${at}`)
  clock.now += 120_000
  tally.choice(CHOICE, 'busy')
  await tally.flush(store)
  expect(store.batches[0].choices).toEqual([
    { ...CHOICE, day: '2024-03-01', count: 520, repeats: 497 },
    { ...CHOICE, day: '2024-03-02', count: 1, repeats: 0 },
  ])
  expect(store.pruned).toEqual(['2024-02-21'])
})

test('a batch that failed is sent again with the same ID, and later choices in one of their own', async () => {
  const { tally, store } = tallyAt()
  store.isDown = true
  tally.choice(CHOICE)
  await tally.flush(store)
  expect(tally.fault).toBeDefined()
  tally.choice(CHOICE)
  store.isDown = false
  await tally.flush(store)
  const [failed, again, later] = store.batches
  expect(again).toEqual(failed)
  expect(later.id).not.toBe(failed.id)
  expect(later.choices[0].count).toBe(1)
  expect(tally.fault).toBeUndefined()
})

test('the rows that wait are bounded, and the log says how many choices found no room', async () => {
  const { tally, store, log } = tallyAt()
  for (let at = 0; at < MOST_WAITING.choices + 7; at++) tally.choice({ ...CHOICE, idp: `${at}` })
  tally.choice({ ...CHOICE, idp: '0' })
  expect(tally.waiting).toBe(MOST_WAITING.choices + 1)
  await tally.flush(store)
  expect(log.find(([, event]) => event === 'usage-lost')[3]).toEqual({ choices: 7 })
})

test.each([
  ['  Eton\u00a0 COLLEGE ', 'eton college'],
  ['jane.doe@Example.org', 'example.org'],
  ['Jane Doe <jane＠example.org> hello', 'example.org'],
  ['jane%40example.org', 'example.org'],
  ['p@ssword', ''],
  ['jane@', ''],
  ['x'.repeat(101), ''],
])('of the search %j, %j is kept', (typed, kept) => {
  expect(textToKeep(typed)).toBe(kept)
})
