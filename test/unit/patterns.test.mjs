import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../support/processes.mjs'
import { ROOT } from '../support/shared.mjs'

function check(source) {
  const options = { cwd: scratch({ 'one.tsx': source }), encoding: 'utf8' }
  return spawnSync(process.execPath, [join(ROOT, 'test/patterns.mjs'), 'one.tsx'], options)
}

test('the pattern checker names the line of each slow pattern, and fails', () => {
  const patterns = ['/\\s+$/', '/^\\s+/', '/^(a+)+$/', '/^\\w+\\d+$/']
  const { status, stderr } = check(patterns.map((one) => `use(<a b={${one}} />)`).join('\n'))
  expect(stderr.match(/^one\.tsx:\d+/gm)).toEqual(['one.tsx:1', 'one.tsx:3', 'one.tsx:4'])
  expect(status).toBe(1)
})

test('the pattern checker passes a linear pattern, and takes no comment for one', () => {
  expect(check('const digits: RegExp = /^\\d+$/ // not /\\s+$/').status).toBe(0)
})
