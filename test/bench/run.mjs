// npm run bench [-- PART...]. docs/performance.md explains each figure.
import { rmSync } from 'node:fs'
import { cpus } from 'node:os'
import { scratch, which } from '../support/processes.mjs'
import { hasShared } from '../support/shared.mjs'

const PARTS = [
  'build',
  'search',
  'cold',
  'cron',
  'quality',
  'likely',
  'peers',
  'soak',
  'limits',
  'linear',
  'usage',
]
const asked = process.argv.slice(2)

if (
  !hasShared ||
  !which('wrk') ||
  !which('xmlsec1') ||
  asked.some((part) => !PARTS.includes(part))
) {
  console.error(`The benchmarks need ../shared, wrk and xmlsec1. Parts: ${PARTS.join(', ')}.`)
  process.exit(2)
}
process.env.SCRATCH = scratch()
process.on('exit', () => rmSync(process.env.SCRATCH, { recursive: true, force: true }))
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`)
for (const part of asked.length > 0 ? asked : PARTS) {
  console.log(`\n# ${part}`)
  await (await import(`./${part}.mjs`)).default()
}
