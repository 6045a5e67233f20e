// The material in ../shared, which a user's clone does not have.
import { execFileSync } from 'node:child_process'
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const shared = (...path) => join(ROOT, '..', 'shared', ...path)
export const hasShared = existsSync(shared('metadata'))
export const EDUGAIN = shared('metadata/json/edugain-2025.discofeed.json')

export function makeFederation(file, ...flags) {
  const out = openSync(file, 'w')
  const stdio = ['ignore', out, 'inherit']
  execFileSync(process.execPath, [shared('tools/make-federation.mjs'), ...flags], { stdio })
  closeSync(out)
  return file
}

/** Rows of kind, query and the entityIDs that are right. */
export function readQueries(file) {
  return readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .filter((line) => !line.startsWith('#'))
    .map((line) => line.split('\t'))
    .map(([kind, query, ...accepted]) => ({ kind, query, accepted }))
}
