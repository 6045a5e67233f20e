// Runs the cron trigger three times, with KV on disk and a catalog in service, and prints what each run took.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createWorker } from '../../dist/worker.js'
import { scratch } from '../support/processes.mjs'

const [location, certFile] = process.argv.slice(2)
const folder = scratch()
let [peak, writes, gcSeconds, sampled] = [0, 0, 0, 0]
const cpu = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6

function sample() {
  const before = cpu()
  // The second collection frees the buffers that the first found dead.
  for (const _ of [1, 2]) globalThis.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  peak = Math.max(peak, heapUsed + arrayBuffers)
  gcSeconds += cpu() - before
  sampled = performance.now()
}

// Compiling never yields to a timer, so memory is looked at from inside functions that it calls all along.
for (const [owner, name] of [
  [JSON, 'stringify'],
  [JSON, 'parse'],
  [Buffer, 'concat'],
  [Buffer, 'from'],
  [String.prototype, 'normalize'],
  [Array.prototype, 'sort'],
]) {
  const original = owner[name]
  owner[name] = function (...args) {
    const result = original.apply(this, args)
    if (performance.now() - sampled > 100 || result?.byteLength > 2e6) sample()
    return result
  }
}

const CATALOG = {
  async get(key, type) {
    if (!existsSync(join(folder, key))) return null
    const bytes = readFileSync(join(folder, key))
    if (type === 'stream') return new Response(Uint8Array.from(bytes.subarray(0, 4096))).body
    return bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length)
  },
  async put(key, value) {
    sample()
    writes++
    writeFileSync(join(folder, key), value)
  },
  delete: async (key) => rmSync(join(folder, key)),
}

const sources = [{ location, certs: [readFileSync(certFile, 'utf8')] }]
const worker = createWorker({
  settings: { sources, now: '2020-01-01', refresh: { timeoutSeconds: 120 } },
  log() {},
})
const runs = []
for (const _ of [1, 2, 3]) {
  ;[peak, writes, gcSeconds] = [0, 0, 0]
  const before = cpu()
  await worker.scheduled({}, { CATALOG })
  runs.push({
    peak: Math.round(peak / 1e6),
    writes,
    seconds: (cpu() - before - gcSeconds).toFixed(2),
  })
  const answer = await worker.fetch(
    new Request('http://localhost/api/search?q=oslo'),
    { CATALOG },
    { waitUntil() {} },
  )
  if (!answer.ok) throw new Error(await answer.text())
}
console.log(JSON.stringify(runs))
