// What a new isolate's first request costs, in workerd, on the bundle that wrangler builds for `init`'s project.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { run, scratch, writeFiles } from '../support/processes.mjs'
import { EDUGAIN, ROOT, shared } from '../support/shared.mjs'
import { median, report } from './common.mjs'

const ROUNDS = 11
const PAGE = '/ds?entityID=https://sp.example/sp&return=https://sp.example/back'
const TYPO = '/api/search?q=univrsity+of+michgan'
const LONG = `/api/search?q=${'univresity colege instiute natinal techology '.repeat(6).slice(0, 256)}`
const ROR = readdirSync(shared('metadata'), { recursive: true }).find((name) =>
  /ror.*\.(json|zip|gz)$/.test(name),
)

async function project(settings, edit = {}) {
  const folder = scratch()
  cpSync(join(ROOT, 'static/project'), folder, { recursive: true })
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true })
  symlinkSync(ROOT, join(folder, 'node_modules/idp-picker'))
  symlinkSync(join(ROOT, 'dist/cli.js'), join(folder, 'node_modules/.bin/idp-picker'))
  const toml = `offline = true\ntrustOrigins = ["https://sp.example"]\n${settings}\n[[sources]]\nlocation = "${EDUGAIN}"`
  writeFiles(folder, { 'package.json': '{}', 'idp-picker.toml': toml, ...edit })
  const env = {
    WRANGLER_SEND_METRICS: 'false',
    WRANGLER_HIDE_BANNER: 'true',
    WRANGLER_SEND_ERROR_REPORTS: 'false',
  }
  const { status, stdout, stderr } = await run(
    'wrangler',
    ['deploy', '--dry-run', '--outdir', 'out'],
    { cwd: folder, env },
  )
  if (status !== 0) throw new Error(stdout + stderr)
  return { folder, kib: Number(/gzip: ([\d.]+) KiB/.exec(stdout)[1]) }
}

/** The CPU time of the main thread of this process's workerd, in ms. */
function cpu() {
  const children = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8')
    .trim()
    .split(' ')
  const pid = children.findLast((one) =>
    readFileSync(`/proc/${one}/comm`, 'utf8').startsWith('workerd'),
  )
  return readFileSync(`/proc/${pid}/task/${pid}/schedstat`, 'utf8').split(' ')[0] / 1e6
}

/** Starts a new workerd and sends it one request, past miniflare's own entry Worker. */
async function once({ folder }, path, kv) {
  const out = join(folder, 'out')
  const data = readdirSync(out).filter((name) => name.endsWith('.bin'))
  const modules = [
    { type: 'ESModule', path: join(out, 'worker.js') },
    ...data.map((name) => ({ type: 'Data', path: join(out, name) })),
  ]
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      modules,
      modulesRoot: out,
      cf: false,
      compatibilityDate: '2026-12-01',
      compatibilityFlags: ['nodejs_compat'],
      serviceBindings: { ASSETS: { disk: { path: join(folder, '.wrangler/assets') } } },
      kvNamespaces: kv ? ['CATALOG'] : [],
      unsafeDirectSockets: [{ host: '127.0.0.1', port: 0 }],
    }),
  )
  const url = await miniflare.unsafeGetDirectURL()
  const startUp = cpu()
  if (kv) await kv(await miniflare.getKVNamespace('CATALOG'))
  const before = cpu()
  const response = await fetch(new URL(path, url), {
    headers: { 'accept-language': 'de-CH,de;q=0.9', 'accept-encoding': 'identity' },
  })
  const text = await response.text()
  const first = cpu() - before
  await miniflare.dispose()
  if (!response.ok) throw new Error(`${path}: ${response.status} ${text}`)
  return { startUp, first }
}

export default async function () {
  const parsing = `export default { async fetch(_, env) {
    const feed = await (await env.ASSETS.fetch('https://assets.invalid/feed.json')).json()
    return new Response(String(feed.length)) } }`
  const peer = await project('', { 'worker.js': parsing })
  cpSync(EDUGAIN, join(peer.folder, '.wrangler/assets/feed.json'))
  const plain = await project('')
  const named = await project(`ror = "${shared('metadata', ROR)}"`)
  const worker = "import { createWorker } from 'idp-picker/worker'\nexport default createWorker()"
  const assets = await project('', { 'worker.js': worker })
  async function asDeployed(kv) {
    for (const key of ['catalog', 'catalog-stamp']) {
      await kv.put(key, new Uint8Array(readFileSync(join(plain.folder, '.wrangler/assets', key))))
    }
    await kv.get('catalog-stamp')
  }
  const cases = [
    ['a Worker that reads and parses the DiscoFeed', peer, '/'],
    ['first page', plain, PAGE, 0.5],
    ['first search with a typo', plain, TYPO, 0.5],
    ['first page, with ROR', named, PAGE, 0.5],
    ['first search with a typo, with ROR', named, TYPO, 0.5],
    ['first search of 256 characters, with ROR', named, LONG],
    ['first page, with KV that has nothing newer', plain, PAGE, undefined, asDeployed],
    ['first page, with the catalog in assets', assets, PAGE],
  ]
  const results = cases.map(() => [])
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, [, site, path, , kv]] of cases.entries())
      results[at].push(await once(site, path, kv))
  }
  const of = (at, what) => median(results[at].map((result) => result[what]))
  cases.forEach(([name, , , most], at) => {
    const ratio = of(at, 'first') / of(0, 'first')
    report(
      name,
      `${of(at, 'first').toFixed(1)} ms = ${ratio.toFixed(2)}`,
      most && `≤ ${most}`,
      most && ratio <= most,
    )
  })
  const startUpOf = (site) =>
    median(
      results.flatMap((all, at) => (cases[at][1] === site ? all.map((one) => one.startUp) : [])),
    )
  report('start-up of workerd with the parsing Worker', `${startUpOf(peer).toFixed(0)} ms`)
  for (const [name, site] of [
    ['', plain],
    [', with ROR', named],
  ]) {
    const beyond = startUpOf(site) - startUpOf(peer)
    const figure = `${startUpOf(site).toFixed(0)} ms, ${beyond.toFixed(0)} ms beyond it`
    report(`start-up${name}`, figure, '≤ 150 beyond', beyond <= 150)
    report(`the Worker, gzipped${name}`, `${((site.kib * 1024) / 1e6).toFixed(2)} MB`)
  }
}
