// Ours beside plain Fuse and SimpleSAMLphp's two pickers, on the same IdPs.
import { existsSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import Fuse from 'fuse.js'
import { download, freeOrigin } from '../interop/programs.mjs'
import { SIMPLESAMLPHP, startSimpleSamlPhp } from '../interop/simplesamlphp.mjs'
import { visitor, withQuery } from '../support/client.mjs'
import { serve } from '../support/processes.mjs'
import { readEdugain, score } from '../support/queries.mjs'
import { readQueries, shared } from '../support/shared.mjs'
import { federation, report, snapshot, withQueries, wrk } from './common.mjs'
import { percentages } from './quality.mjs'

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} KB`
const dsAt = (path, origin) => withQuery(path, { entityID: 'sp', return: `${origin}/back` })

async function searches(ours) {
  // Fuse would take minutes over all of them.
  const rows = readQueries(shared('search/queries.tsv')).filter((_, at) => at % 5 === 0)
  const keys = ['DisplayNames.value', 'Keywords.value', 'entityID']
  const fuse = new Fuse(readEdugain(), { keys, ignoreDiacritics: true, ignoreLocation: true })
  const before = performance.now()
  const theirs = await score(rows, (query) =>
    fuse.search(query, { limit: 10 }).map(({ item }) => item.entityID),
  )
  const theirRate = (1000 * rows.length) / (performance.now() - before)
  const rate = await wrk(ours.url, withQueries('/api/search?q='), 6)
  const { all } = await score(rows, visitor(ours.url).search)
  report('/api/search', percentages(all), `${Math.round(rate)}/s`)
  const share = `${theirRate.toFixed(1)}/s = 1/${Math.round(rate / theirRate)}`
  report('plain Fuse, with no HTTP', percentages(theirs.all), share)
}

async function pages(ours) {
  const path = dsAt('/ds', 'https://sp.example')
  const assets = (await download(ours.url + path)).match(/\/assets\/[^"]+/g)
  let weight = 0
  for (const one of [path, ...assets]) {
    const response = await fetch(ours.url + one, { headers: { 'accept-encoding': 'gzip' } })
    weight += Number(response.headers.get('content-length'))
    await response.arrayBuffer()
  }
  const rate = await wrk(ours.url, [path], 6)
  const load = `${kilobytes(weight)} in ${1 + assets.length} requests`
  report('our first load, gzipped', load, `${Math.round(rate)}/s`, weight <= 20_000)
  if (!existsSync(SIMPLESAMLPHP)) return report('SimpleSAMLphp', 'is not installed')

  const origin = await freeOrigin()
  const files = {
    // discopower fails on an empty list of names.
    'saml20-idp-remote.php': readFileSync(federation(1), 'utf8').replaceAll(
      "'name' => array (),",
      '',
    ),
    'module_discopower.php': "<?php $config = ['defaulttab' => 0];",
  }
  const theirs = await startSimpleSamlPhp(origin, files, { 'idpdisco.layout': 'links' })
  for (const module of ['saml', 'discopower']) {
    const page = dsAt(`/module.php/${module}/disco.php`, origin)
    const html = await download(origin + page)
    if (html.split('idp').length < 6000) throw new Error(`no picker:\n${html}`)
    const theirRate = await wrk(origin, [page], 8, 1)
    const share = `${theirRate.toFixed(1)}/s = 1/${Math.round(rate / theirRate)}`
    report(`SimpleSAMLphp's ${module} picker`, `${kilobytes(gzipSync(html).length)} of HTML`, share)
  }
  await theirs.stop()
}

export default async function () {
  const ours = await serve(['--offline', await snapshot(1), '--trust-origin', 'https://sp.example'])
  await searches(ours)
  await pages(ours)
  await ours.stop()
}
