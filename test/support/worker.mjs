// The Worker in miniflare, by way of wrangler's test harness.
import { join } from 'node:path'
import { stringify } from 'smol-toml'
import { createTestHarness } from 'wrangler'
import { cli, writeFiles } from './processes.mjs'
import { ROOT } from './shared.mjs'

export async function harness(configPath, secrets) {
  const server = createTestHarness({ workers: [{ configPath, secrets }] })
  const { url } = await server.listen()
  /** What the Worker has asked of its stores since the last call. `trouble` is "kv", "d1" or "abort". */
  const counts = async (trouble = '') =>
    (await fetch(`${url.origin}/watched?trouble=${trouble}`)).json()
  return { url: url.origin, server, worker: server.getWorker(), counts, stop: () => server.close() }
}

/** Builds the sources and settings in `folder` as assets, and serves them. */
export async function startWorker(
  folder,
  { args = [], secrets, kv, d1, bundled = true, options = '' } = {},
) {
  const built = await cli(['build', '--assets', 'assets', '--bundle', 'picker.bin', ...args], {
    cwd: folder,
  })
  if (built.status !== 0) throw new Error(built.stderr)
  const config = {
    name: 'idp-picker',
    main: 'worker.js',
    compatibility_date: '2026-12-01',
    compatibility_flags: ['nodejs_compat'],
    assets: { directory: 'assets', binding: 'ASSETS', run_worker_first: true },
    d1_databases: d1 ? [{ binding: 'USAGE', database_name: 'usage', database_id: 'usage' }] : [],
    kv_namespaces: kv ? [{ binding: 'CATALOG', id: 'catalog' }] : [],
  }
  const main = `import { createWorker } from ${JSON.stringify(join(ROOT, 'dist/worker.js'))}
    ${bundled ? "import bundle from './picker.bin'" : 'const bundle = undefined'}
    const worker = createWorker({ bundle, ${options} })
    import { watched } from ${JSON.stringify(join(ROOT, 'test/support/watched.mjs'))}
    export default watched(worker)`
  writeFiles(folder, { 'wrangler.toml': stringify(config), 'worker.js': main })
  return harness(join(folder, 'wrangler.toml'), secrets)
}
