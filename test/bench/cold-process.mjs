// Does one thing in a new process, and prints the milliseconds. The thread is busy throughout, and
// the kernel's own count of its CPU time goes in steps of 4 ms.
import { readFileSync } from 'node:fs'

const [what, file, module, query] = process.argv.slice(2)
const { Offer, find, openStored } = await import(module)
const content = readFileSync(file, what === 'parse' ? 'utf8' : undefined)

// What loading the modules left behind belongs to start-up, for either side.
globalThis.gc()
const before = performance.now()
if (what === 'parse') JSON.parse(content)
else {
  const catalog = openStored(content)
  JSON.stringify(find(new Offer(catalog, { now: 0 }), query, { language: 'en', limit: 10 }))
}
console.log(performance.now() - before)
