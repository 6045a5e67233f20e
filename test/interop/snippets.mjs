// The services are set up with the very snippets that the manual shows.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/shared.mjs'

const MANUAL = readFileSync(join(ROOT, 'docs/connecting.md'), 'utf8')

/** The first code block under `heading`, with the origins of this run. */
export function snippet(heading, { picker, sp }) {
  const [, section = ''] = MANUAL.split(`\n### ${heading}\n`)
  const [, code] = /```\w+\n(.*?)```/s.exec(section)
  return code
    .replaceAll('https://picker.example.org', picker)
    .replaceAll('https://sp.example.org', sp)
}
