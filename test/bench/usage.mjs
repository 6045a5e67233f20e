// What counting costs a choice, and how long `stats` takes over two years of a large federation.
// USAGE_ROWS=50000 USAGE_SECONDS=1 makes a quick trial of it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'
import { CLI, cli, scratch, serve } from '../support/processes.mjs'
import { median, report, seconds, wrk } from './common.mjs'

const ROWS = Number(process.env.USAGE_ROWS ?? 5_000_000)
/** Longer than the time between two writes of the counts, so that each round pays for one. */
const SECONDS = Number(process.env.USAGE_SECONDS ?? 6)
const DAYS = 730
const IDPS = numbered('idp', 2000)
const SERVICES = numbered('sp', 499)

const dayBefore = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10)

const project = (settings) =>
  scratch({
    'idp-picker.toml': `[[sources]]\nlocation = "metadata.xml"\n${settings}`,
    'metadata.xml': aggregate([
      ...IDPS.map((slug) => idpXml(slug)),
      ...SERVICES.map((slug) => spXml(slug, { responses: [{ path: '/back' }] })),
    ]),
  })

function inStore(cwd, work) {
  const database = new DatabaseSync(join(cwd, 'usage.sqlite'))
  try {
    return work(database)
  } finally {
    database.close()
  }
}

const totalIn = (cwd) =>
  inStore(cwd, (store) => store.prepare('SELECT SUM(count) AS n FROM usage_choices').get().n)

async function counting(cwd) {
  const servers = {
    off: await serve(['--offline'], { cwd: project('') }),
    on: await serve(['--offline'], { cwd }),
  }
  const choices = IDPS.map((slug, at) => {
    const query = new URLSearchParams({ entityID: spOf(SERVICES[at % SERVICES.length]) })
    return `/ds?${query} ${new URLSearchParams({ idp: idOf(slug) })}`
  })
  const rates = { off: [], on: [] }
  // The first round warms up. Rounds are interleaved, so that a busy moment hits both alike.
  for (let round = 0; round < 6; round++) {
    for (const [name, { url }] of Object.entries(servers))
      rates[name].push(await wrk(url, choices, SECONDS))
  }
  await Promise.all(Object.values(servers).map((server) => server.stop()))

  // wrk runs a little longer or shorter than it is told to, so its rate only estimates the number.
  const sent = rates.on.reduce((sum, rate) => sum + rate * SECONDS, 0)
  if (totalIn(cwd) < 0.9 * sent) throw new Error(`${totalIn(cwd)} of ${sent} choices were counted`)
  const [off, on] = [rates.off, rates.on].map((all) => Math.round(median(all.slice(1))))
  report('choices, with counting off', `${off}/s`)
  report(
    'choices with counting on / off',
    `${on}/s = ${(on / off).toFixed(2)}`,
    '≥ 0.9',
    on >= 0.9 * off,
  )
}

/** The numbers of IdPs and services share no factor, so no pair of them comes twice in a day. */
function fill(store) {
  const ways = ['search', 'list', 'remembered', 'suggested', 'always']
  const insert = store.prepare(
    `INSERT INTO usage_choices (day, service, idp, route, how, origin, count, repeats)
     VALUES (?, ?, ?, 'ds', ?, '', ?, 0)`,
  )
  const days = Array.from({ length: DAYS }, (_, at) => dayBefore(DAYS - 1 - at))
  store.exec('BEGIN; DELETE FROM usage_choices')
  for (let row = 0; row < ROWS; row++) {
    const day = days[Math.floor((row * DAYS) / ROWS)]
    const [service, idp] = [spOf(SERVICES[row % SERVICES.length]), idOf(IDPS[row % IDPS.length])]
    insert.run(day, service, idp, ways[(row % 7) % ways.length], 1 + (row % 11))
  }
  store.exec('COMMIT')
}

async function reporting(cwd) {
  inStore(cwd, fill)
  // This first sum also brings the file into the system's cache, for all that follow.
  const total = totalIn(cwd)
  const plain = await seconds(() => totalIn(cwd))
  report(`SELECT SUM(count) over ${ROWS.toLocaleString('en')} rows`, `${plain.toFixed(2)} s`)

  // resourceUsage().maxRSS would not do: on Linux it starts at the size of the parent process.
  const tellPeak = `import { readFileSync, writeFileSync } from 'node:fs'
    import { isMainThread } from 'node:worker_threads'
    const peak = () => /VmHWM:[^0-9]*([0-9]+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
    if (isMainThread) process.on('exit', () => writeFileSync('peak', peak()))`
  const hook = join(scratch({ 'peak.mjs': tellPeak }), 'peak.mjs')
  const command = [process.execPath, '--import', hook, CLI]
  const period = ['--from', dayBefore(DAYS - 1), '--until', dayBefore(0)]
  for (const flags of [[], ['--html', 'report.html']]) {
    let result
    const time = await seconds(async () => {
      result = await cli(['stats', ...period, ...flags], { cwd, command })
    })
    if (result.status !== 0) throw new Error(`stats failed: ${result.stderr.slice(0, 2000)}`)
    const output = flags[1] ? readFileSync(join(cwd, flags[1]), 'utf8') : result.stdout
    if (!output.replaceAll(',', '').includes(total))
      throw new Error(`stats lacks the total ${total}`)
    const peak = Math.round(readFileSync(join(cwd, 'peak'), 'utf8') / 1024)
    report(
      `${['stats', ...flags.slice(0, 1)].join(' ')} over two years / that sum`,
      `${time.toFixed(1)} s = ${(time / plain).toFixed(1)} ×, peak ${peak} MB`,
    )
  }
}

export default async function () {
  const cwd = project('[usage]\nstore = "usage.sqlite"\n')
  await counting(cwd)
  await reporting(cwd)
}
