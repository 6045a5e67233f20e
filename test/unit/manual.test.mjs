// The manual says what the code does, and points to nothing that a user lacks.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { expect, test } from 'vitest'
import { CODES } from '../../src/base/codes.ts'
import { ROOT } from '../support/shared.mjs'

const read = (path) => readFileSync(join(ROOT, path), 'utf8')
const all = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found)
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'))
const PACKED = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE']
const isPacked = (path) => PACKED.some((one) => `${path}/`.startsWith(`${one}/`))

test('errors.md has each code once, and no other', () => {
  const cells = all(read('docs/errors.md'), /^\| (`.*?) \|/gm)
  expect(all(cells.join(), /`(.*?)`/g).sort()).toEqual([...new Set(CODES)].sort())
})

test('each code is written out somewhere in the source', () => {
  const source = readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((name) => /\.tsx?$/.test(name) && !name.endsWith('codes.ts'))
    .map((name) => read(`src/${name}`))
    .join()
  expect(CODES.filter((code) => !source.includes(`'${code}'`))).toEqual([])
})

test.each(PAGES)('each link in %s leads to a file and a heading in the package', (page) => {
  const anchorsIn = (path) =>
    all(read(path), /^#+ (.*)/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = all(read(page), /\]\((?!https?:)([^)]*)\)/g).filter((link) => {
    const [file, anchor] = link.split('#')
    const path = file ? relative(ROOT, join(ROOT, dirname(page), file)) : page
    if (!isPacked(path) || !existsSync(join(ROOT, path))) return true
    return anchor && !anchorsIn(path).includes(anchor)
  })
  expect(broken).toEqual([])
})

test('only the page for developers names source files, and those exist', () => {
  const namedIn = (page) => all(read(page), /`((?:src|views|test)\/[\w./-]*|[\w-]+\.tsx?)`/g)
  expect(PAGES.filter((page) => namedIn(page).length > 0)).toEqual(['docs/architecture.md'])
  const paths = namedIn('docs/architecture.md').filter((name) => /\/(?!.*-N)/.test(name))
  expect(paths.filter((path) => !/-N\//.test(path) && !existsSync(join(ROOT, path)))).toEqual([])
})

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`](${page})`))).toEqual([])
})
