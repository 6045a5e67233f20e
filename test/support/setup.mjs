// Runs once before any suite.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { HAS } from './needs.mjs'
import { scratch } from './processes.mjs'

const SKIPPED = {
  shared: 'the suites on real metadata and search quality, as there is no ../shared',
  php: 'the comparisons with PHP, as php is not installed',
  xmlsec: 'the XML signature suites, as xmlsec1 is not installed',
  schemas: 'validation against the OASIS schema, for want of xmllint or opensaml-schemas',
}

export default function setup() {
  const skipped = Object.keys(SKIPPED).filter((need) => !HAS[need])
  const notes = skipped.map((need) => `Skipped ${SKIPPED[need]}.`).join('\n')
  if (notes && process.env.CI === 'true') throw new Error(`CI may skip nothing.\n${notes}`)
  const folder = scratch()
  Object.assign(process.env, {
    SCRATCH: folder,
    // The tests start the command hundreds of times, and each start would compile it anew.
    NODE_COMPILE_CACHE: join(folder, 'compiled'),
    // Loopback never goes by way of this machine's proxy.
    no_proxy: `127.0.0.1,localhost,${process.env.no_proxy ?? process.env.NO_PROXY ?? ''}`,
    WRANGLER_SEND_METRICS: 'false',
    WRANGLER_SEND_ERROR_REPORTS: 'false',
    WRANGLER_HIDE_BANNER: 'true',
    WRANGLER_NO_SKILLS_UPDATE_PROMPTS: 'true',
    CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  })
  return () => {
    rmSync(folder, { recursive: true, force: true })
    if (notes) console.log(notes)
  }
}
