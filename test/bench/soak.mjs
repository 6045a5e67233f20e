// Serving goes on while sources change and break, and a kill leaves nothing half written.
import { copyFileSync, readFileSync, watch } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { CLI, cli, scratch, serve, startCli, until, writeFiles } from '../support/processes.mjs'
import { makeKey, signXml } from '../support/signing.mjs'
import { upstream } from '../support/upstream.mjs'
import {
  federation,
  median,
  memoryOf,
  report,
  signedAggregate,
  snapshot,
  startWrk,
  withQueries,
} from './common.mjs'

const REFRESHES = Number(process.env.REFRESHES ?? 20)

function reportLoad(stdout, what) {
  const failures = stdout.match(/(Socket errors|Non-2xx).*/g) ?? []
  const [, slowest] = /Latency\s+\S+\s+\S+\s+(\S+)/.exec(stdout)
  const requests = `${/(\d+) requests/.exec(stdout)[1]}, the slowest ${slowest}`
  report(`requests across ${what}`, requests)
  report('  failed', failures.join('; ') || 0, '0', failures.length === 0)
}

async function refreshesUnderLoad() {
  const key = makeKey()
  const good = readFileSync(signedAggregate('feed.xml', key), 'utf8')
  const edited = good.replace('University of', 'College of')
  const versions = [signXml(edited, key), good]
  const broken = [
    good.slice(0, good.length / 2),
    edited,
    (response) => response.writeHead(503).end(),
    '<!DOCTYPE html><h1>Maintenance</h1>',
    (response) => response.destroy(),
  ]
  const feed = await upstream(good)
  const cwd = scratch({ 'idp-picker.toml': '[look]\nlogos = "none"' })
  // Under load V8 widens its young generation step by step, which would pass for a leak or hide one.
  const command = [process.execPath, '--max-semi-space-size=16', CLI]
  const server = await serve([feed.feed, '--cert', key.certFile], { cwd, command })
  const paths = [...withQueries('/api/search?q='), ...withQueries('/login?q=')]
  const load = startWrk(server.url, paths, 600)

  const memory = []
  for (let round = 0; round < REFRESHES; round++) {
    const [isGood, turn] = [round % 2 === 0, round >> 1]
    feed.answer = isGood ? versions[turn % 2] : broken[turn % broken.length]
    const before = (await server.health()).builtAt
    server.child.kill('SIGHUP')
    await until(async () => {
      await sleep(200)
      const { status, builtAt } = await server.health()
      return isGood ? status === 'ok' && builtAt !== before : status === 'degraded'
    }, 120)
    await sleep(1000)
    memory.push(memoryOf(server).now)
  }
  const { stdout } = await load.stop('SIGINT')
  await Promise.all([server.stop(), feed.stop()])

  reportLoad(stdout, `${REFRESHES} refreshes, half of them broken`)
  const [early, late] = [median(memory.slice(4, 11)), median(memory.slice(-7))]
  const growth = `${late} MB / ${early} MB = ${(late / early).toFixed(2)}`
  report('  resident memory, the last 7 refreshes / 5 to 11', growth, '≤ 1.1', late <= 1.1 * early)
  if (process.env.VERBOSE) console.log(memory.join(' '))
}

async function reloadsUnderLoad() {
  const settings = (round) =>
    `offline = true\n[[sources]]\nlocation = "${federation(1)}"\nweight = ${100 + (round >> 2)}\n[look]\ntitle = "Round ${round}."\n`
  const cwd = scratch({ 'idp-picker.toml': settings(0) })
  const server = await serve([], {
    cwd,
    command: [process.execPath, '--max-semi-space-size=16', CLI],
  })
  const load = startWrk(
    server.url,
    [...withQueries('/api/search?q='), ...withQueries('/login?q=')],
    600,
  )
  const memory = []
  for (let round = 1; round <= REFRESHES; round++) {
    // Every other change is wrong, and every second good one needs a new catalog.
    const isGood = round % 2 === 0
    writeFiles(cwd, { 'idp-picker.toml': settings(round) + (isGood ? '' : 'titel = "x"') })
    await until(async () => {
      await sleep(200)
      if (!isGood) return (await server.health()).status === 'degraded'
      return (await (await fetch(`${server.url}/login`)).text()).includes(`Round ${round}.`)
    }, 120)
    memory.push(memoryOf(server).now)
  }
  const { stdout } = await load.stop('SIGINT')
  await server.stop()
  reportLoad(stdout, `${REFRESHES} changes of the settings, half wrong`)
  report(
    '  resident memory, the last 7 changes / 5 to 11',
    `${median(memory.slice(-7))} MB / ${median(memory.slice(4, 11))} MB`,
  )
}

async function killsWhileWriting(rounds = 10) {
  const [small, large] = [await snapshot(1), await snapshot(2)]
  const outcomes = { killed: 0, open: 0 }
  for (let round = 0; round < rounds; round++) {
    const out = join(scratch(), 'catalog.snapshot')
    copyFileSync(small, out)
    const build = startCli(['build', '--offline', large, '--out', out])
    // Each round lets the writing get a little further.
    const watcher = watch(join(out, '..'), () => setTimeout(() => build.stop('SIGKILL'), round))
    if ((await build.ended).status === 'SIGKILL') outcomes.killed++
    watcher.close()
    if ((await cli(['check', out])).status === 0) outcomes.open++
  }
  const figure = `${outcomes.open} of ${rounds} (${outcomes.killed} killed in time)`
  const holds = outcomes.open === rounds && outcomes.killed > 0
  report('snapshots that open after SIGKILL while writing', figure, 'all', holds)
}

export default async function () {
  await refreshesUnderLoad()
  await reloadsUnderLoad()
  await killsWhileWriting()
}
