// Reading and compiling: against xmlsec1, under a heap cap, and as the federation grows.
import { readFileSync, writeFileSync } from 'node:fs'
import { scratch, serve, until } from '../support/processes.mjs'
import { makeFederation } from '../support/shared.mjs'
import { makeKey, xmlsecVerifiesFile } from '../support/signing.mjs'
import {
  build,
  capped,
  federation,
  inFolder,
  median,
  memoryOf,
  report,
  seconds,
  signedAggregate,
  snapshot,
} from './common.mjs'
import { makeDump } from './ror-dump.mjs'

/** Each figure is the median of five interleaved rounds. */
async function withRor(out) {
  const dump = makeDump(inFolder('ror.zip'))
  const metadata = readFileSync(federation(1), 'utf8')
  let names = 0
  const renamed = (start) => (++names % 50 === 0 ? `${start}New ` : start)
  const changed = inFolder('changed.php')
  writeFileSync(changed, metadata.replace(/'en' => '/g, renamed))
  const times = { alone: [], first: [], again: [] }
  for (let round = 0; round < 5; round++) {
    // The cache is in this folder, so the first build with ROR has none.
    const options = { ...capped(96), cwd: scratch() }
    const timed = (...args) => seconds(() => build([...args, ...out], options))
    times.alone.push(await timed(federation(1)))
    times.first.push(await timed(federation(1), '--ror', dump))
    times.again.push(await timed(changed, '--ror', dump))
  }
  const alone = median(times.alone)
  for (const [what, time, most] of [
    ['build with 150,000 ROR records, 96 MB heap / without', median(times.first), 3],
    ['the same when only 2% of the names have changed', median(times.again), 1.3],
  ]) {
    const figure = `${time.toFixed(2)} s / ${alone.toFixed(2)} s = ${(time / alone).toFixed(2)}`
    report(what, figure, `≤ ${most}`, time / alone <= most)
  }
}

export default async function () {
  const key = makeKey()
  const bulk = ['--bulk', '--copies', '2']
  const signed = signedAggregate('signed.xml', key, ...bulk)
  const out = ['--out', inFolder('out.snapshot')]
  const [theirs, ours, onOneCore] = [[], [], []]
  const verified = [signed, '--cert', key.certFile, ...out]
  const [, core] = /Cpus_allowed_list:\s+(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))
  const pinned = { command: ['taskset', '--cpu-list', core, ...capped(96).command] }
  for (let round = 0; round < 5; round++) {
    theirs.push(
      await seconds(() => {
        if (!xmlsecVerifiesFile(signed, key.certFile)) throw new Error('xmlsec1 refused it')
      }),
    )
    ours.push(await seconds(() => build(verified, capped(96))))
    onOneCore.push(await seconds(() => build(verified, pinned)))
  }
  const ratio = median(ours) / median(theirs)
  const times = `${median(ours).toFixed(2)} s / ${median(theirs).toFixed(2)} s = ${ratio.toFixed(2)}`
  report('build of signed 90 MB XML, 96 MB heap / xmlsec1 --verify', times, '≤ 2.5', ratio <= 2.5)
  const single = median(onOneCore)
  report('the same on one core', `${single.toFixed(2)} s = ${(single / median(theirs)).toFixed(2)}`)

  const php = makeFederation(inFolder('bulk.php'), ...bulk)
  const phpTime = await seconds(() => build([php, ...out], capped(96)))
  report(
    'build of the same as PHP, 96 MB heap',
    `${phpTime.toFixed(2)} s = ${(phpTime / median(theirs)).toFixed(2)}`,
  )

  await withRor(out)

  const files = [federation(1), federation(10)]
  const one = await seconds(() => build([files[0], ...out]))
  const ten = await seconds(() => build([files[1], ...out]))
  const growth = `${ten.toFixed(2)} s / ${one.toFixed(2)} s = ${(ten / one).toFixed(1)}`
  report('build of 10 × eduGAIN / of 1 ×', growth, '≤ 10', ten / one <= 10)

  for (const copies of [1, 10]) {
    for (const [kind, source] of [
      ['PHP', federation(copies)],
      ['a snapshot', await snapshot(copies)],
    ]) {
      const server = await serve(['--offline', source])
      await fetch(`${server.url}/api/search?q=university`)
      for (let refreshes = 1; refreshes <= 3; refreshes++) {
        server.child.kill('SIGHUP')
        await until(() => server.log().filter(({ event }) => event === 'refreshed')[refreshes], 300)
      }
      const { now, peak } = memoryOf(server)
      report(
        `resident memory serving ${copies} × eduGAIN from ${kind}, 3 refreshes`,
        `${now} MB, peak ${peak} MB`,
      )
      await server.stop()
    }
  }
}
