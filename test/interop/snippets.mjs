// The services are set up with the very snippets that the manual shows.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../support/shared.mjs'

const MANUAL = ['connecting', 'embedding', 'openid']
  .map((page) => readFileSync(join(ROOT, `docs/${page}.md`), 'utf8'))
  .join('\n')

/** The first code block under `heading`, with the origins of this run. */
export function snippet(heading, { picker, sp, embeds }) {
  const [, section = ''] = MANUAL.split(`\n### ${heading}\n`)
  const [, code] = /```\w+\n(.*?)```/s.exec(section)
  return code
    .replace('https://picker.example.org/ds', embeds ? `${sp}/discovery.html` : '$&')
    .replaceAll('https://picker.example.org', picker)
    .replaceAll('https://sp.example.org', sp)
    .replaceAll('https://app.example.org', sp)
}

/** The two pages of a service that embeds the picker. */
export function embeddingPages(software, origins) {
  const page = (heading) => `<!doctype html><html lang="en">${snippet(heading, origins)}`
  return {
    'journal.html': page(`Button for ${software}`),
    'discovery.html': page('A discovery page'),
  }
}
