// Packs the package once. Packing rebuilds dist/, so two test files must not do it at the same time.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { scratch } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'

export default function setup({ provide }) {
  const folder = scratch()
  const options = { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' }
  const printed = execFileSync('npm', ['pack', '--pack-destination', folder], options)
  provide('tarball', join(folder, printed.trim().split('\n').at(-1)))
}
