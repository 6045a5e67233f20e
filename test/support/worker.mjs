// The Worker in miniflare: as wrangler bundles and configures it, or in a way that starts sooner.
import { copyFileSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { stringify } from 'smol-toml'
import { cli, sharedFile, writeFiles } from './processes.mjs'
import { ROOT } from './shared.mjs'

const LIBRARY = join(ROOT, 'dist/worker.js')
const WATCHED = readFileSync(join(ROOT, 'test/support/watched.mjs'))
const COMPATIBILITY = { date: '2026-12-01', flags: ['nodejs_compat'] }

/** What the Worker has asked of its stores since the last call. `trouble` is "kv", "d1" or "abort". */
const countsAt =
  (origin) =>
  async (trouble = '') =>
    (await fetch(`${origin}/watched?trouble=${trouble}`)).json()

/** Runs a project by way of wrangler's test harness. */
export async function harness(configPath, secrets) {
  const { createTestHarness } = await import('wrangler')
  const server = createTestHarness({ workers: [{ configPath, secrets }] })
  const { origin } = (await server.listen()).url
  const worker = server.getWorker()
  return { url: origin, worker, counts: countsAt(origin), stop: () => server.close() }
}

function byWrangler(folder, { secrets, kv, d1 }) {
  const config = {
    name: 'idp-picker',
    main: 'worker.js',
    compatibility_date: COMPATIBILITY.date,
    compatibility_flags: COMPATIBILITY.flags,
    assets: { directory: 'assets', binding: 'ASSETS', run_worker_first: true },
    d1_databases: d1 ? [{ binding: 'USAGE', database_name: 'usage', database_id: 'usage' }] : [],
    kv_namespaces: kv ? [{ binding: 'CATALOG', id: 'catalog' }] : [],
  }
  writeFiles(folder, { 'wrangler.toml': stringify(config) })
  return harness(join(folder, 'wrangler.toml'), secrets)
}

async function byMiniflare(folder, { secrets, kv, d1, bundled }) {
  const library = sharedFile('idp-picker-worker.js', (outfile) => {
    const options = { bundle: true, format: 'esm', conditions: ['workerd'], external: ['node:*'] }
    buildSync({ entryPoints: [LIBRARY], outfile, ...options })
  })
  copyFileSync(library, join(folder, 'library.js'))
  const scripts = ['worker.js', 'watched.js', 'library.js']
  const data = bundled ? [{ type: 'Data', path: join(folder, 'picker.bin') }] : []
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      modules: [
        ...scripts.map((name) => ({ type: 'ESModule', path: join(folder, name) })),
        ...data,
      ],
      modulesRoot: folder,
      cf: false,
      compatibilityDate: COMPATIBILITY.date,
      compatibilityFlags: COMPATIBILITY.flags,
      assets: {
        directory: join(folder, 'assets'),
        binding: 'ASSETS',
        routerConfig: { has_user_worker: true, invoke_user_worker_ahead_of_assets: true },
      },
      bindings: secrets,
      kvNamespaces: kv ? ['CATALOG'] : [],
      d1Databases: d1 ? ['USAGE'] : [],
      handleStructuredLogs() {},
    }),
  )
  const { origin } = await miniflare.ready
  const worker = {
    getEnv: () => miniflare.getBindings(),
    scheduled: async (event) => (await miniflare.getWorker()).scheduled(event),
  }
  return { url: origin, worker, counts: countsAt(origin), stop: () => miniflare.dispose() }
}

/**
 * Builds the sources and settings in `folder` as assets, and serves them. wrangler takes seconds to
 * start, so only the shared HTTP suite and the whole logins ask for it.
 */
export async function startWorker(
  folder,
  { args = [], bundled = true, options = '', wrangler = false, ...bindings } = {},
) {
  const built = await cli(['build', '--assets', 'assets', '--bundle', 'picker.bin', ...args], {
    cwd: folder,
  })
  if (built.status !== 0) throw new Error(built.stderr)
  const main = `import { createWorker } from ${JSON.stringify(wrangler ? LIBRARY : './library.js')}
    ${bundled ? "import bundle from './picker.bin'" : 'const bundle = undefined'}
    const worker = createWorker({ bundle, ${options} })
    import { watched } from './watched.js'
    export default watched(worker)`
  writeFiles(folder, { 'worker.js': main, 'watched.js': WATCHED })
  return (wrangler ? byWrangler : byMiniflare)(folder, { bundled, ...bindings })
}
