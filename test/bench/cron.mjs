// The cron trigger's memory on a large feed. miniflare enforces no limit, so the Worker's code runs on Node.
import { createReadStream, statSync } from 'node:fs'
import { join } from 'node:path'
import { listen, run } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { report, signedAggregate } from './common.mjs'

export default async function () {
  const key = makeKey()
  const file = signedAggregate('cron.xml', key, '--bulk', '--copies', '2')
  let edition = 0
  const feed = await listen((request, response) => {
    // The first two runs get a new edition, and the third a 304.
    const etag = `"${Math.min(++edition, 2)}"`
    if (request.headers['if-none-match'] === etag) response.writeHead(304).end()
    else createReadStream(file).pipe(response.writeHead(200, { etag }))
  })
  const script = join(import.meta.dirname, 'cron-process.mjs')
  const flags = ['--expose-gc', '--max-old-space-size=96', '--max-semi-space-size=4']
  const { stdout, stderr } = await run(process.execPath, [...flags, script, feed.url, key.certFile])
  await feed.stop()
  if (stderr) throw new Error(stderr)
  const [, changed, unchanged] = JSON.parse(stdout)
  const size = `${Math.round(statSync(file).size / 1e6)} MB`
  report(
    `cron on a signed ${size} feed: live memory, buffers included`,
    `${changed.peak} MB`,
    '≤ 90',
    changed.peak <= 90,
  )
  report('its CPU time, and its writes to KV', `${changed.seconds} s, ${changed.writes}`)
  report(
    'the same after a 304',
    `${unchanged.seconds} s, ${unchanged.writes}`,
    'one write',
    unchanged.writes === 1,
  )
}
