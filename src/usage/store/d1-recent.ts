// The recent choices for a Worker. Its isolates are many and short-lived, and D1 charges for each row that is read,
// so one isolate sums the counts up and leaves the result in a single row for the others.
import { lifeOf, type Recent, readRecent } from '../recent.js'
import { type D1, d1Store } from './d1.js'

/** An isolate must parse these within the CPU time of one request. */
const MOST_PAIRS = 2000
const LONGEST_LIFE_MS = 6 * 3600_000
/** A sum that would last less long than this is cheap, and is made anew by each isolate. */
const WORTH_KEEPING_MS = 10 * 60_000

// The table is only a cache, and no part of the stored format.
const CREATE =
  'CREATE TABLE IF NOT EXISTS usage_recent (id INTEGER PRIMARY KEY, until INTEGER, json TEXT)'

export async function recentInD1(database: D1, now: number): Promise<Recent> {
  const query = database.prepare('SELECT json FROM usage_recent WHERE until > ?').bind(Date.now())
  const [answer] = await database.batch([query]).catch(() => [])
  const [kept] = (answer?.results ?? []) as { json: string }[]
  if (kept) return JSON.parse(kept.json)

  const recent = await readRecent(d1Store(database), now, MOST_PAIRS)
  const life = Math.min(lifeOf(recent), LONGEST_LIFE_MS)
  if (life < WORTH_KEEPING_MS) return recent
  const keep = database.prepare('REPLACE INTO usage_recent VALUES (1, ?, ?)')
  const values = [Date.now() + life, JSON.stringify(recent)]
  await database.batch([database.prepare(CREATE), keep.bind(...values)]).catch(() => {})
  return recent
}
