// Reading and compiling: against xmlsec1, under a heap cap, and as the federation grows.
import { serve, until } from '../support/processes.mjs'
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

export default async function () {
  const key = makeKey()
  const bulk = ['--bulk', '--copies', '2']
  const signed = signedAggregate('signed.xml', key, ...bulk)
  const out = ['--out', inFolder('out.snapshot')]
  const [theirs, ours] = [[], []]
  for (let round = 0; round < 5; round++) {
    theirs.push(
      await seconds(() => {
        if (!xmlsecVerifiesFile(signed, key.certFile)) throw new Error('xmlsec1 refused it')
      }),
    )
    ours.push(await seconds(() => build([signed, '--cert', key.certFile, ...out], capped(96))))
  }
  const ratio = median(ours) / median(theirs)
  const times = `${median(ours).toFixed(2)} s / ${median(theirs).toFixed(2)} s = ${ratio.toFixed(2)}`
  report('build of signed 90 MB XML, 96 MB heap / xmlsec1 --verify', times, '≤ 3', ratio <= 3)

  const php = makeFederation(inFolder('bulk.php'), ...bulk)
  const phpTime = await seconds(() => build([php, ...out], capped(96)))
  report(
    'build of the same as PHP, 96 MB heap',
    `${phpTime.toFixed(2)} s = ${(phpTime / median(theirs)).toFixed(2)}`,
  )

  const dump = makeDump(inFolder('ror.zip'))
  const alone = await seconds(() => build([federation(1), ...out], capped(96)))
  const named = await seconds(() => build([federation(1), '--ror', dump, ...out], capped(96)))
  report(
    'build with 150,000 ROR records, 96 MB heap / without',
    `${named.toFixed(2)} s / ${alone.toFixed(2)} s = ${(named / alone).toFixed(1)}`,
  )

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
