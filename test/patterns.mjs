// npm run lint:patterns. Finds the regular expressions whose time can grow faster than their input.
// It sees literals only: a pattern that is put together at run time must be read by a person.
import { globSync, readFileSync } from 'node:fs'
import { analyse } from 'scslre'
import { parseAst } from 'vitest/node'

const FAULTS = {
  Move: 'is tried again from each character of a long run: anchor it, or rule out a start within the run',
  Self: 'can match one text in many ways: take out the nested repetition',
  Trade: 'has two repetitions that can take the same characters: make them differ',
}

function* patternsIn(node) {
  if (node?.regex) yield node
  else if (node && typeof node === 'object') {
    for (const child of Object.values(node)) yield* patternsIn(child)
  }
}

const named = process.argv.slice(2)
const sources = () => globSync('{src,views}/**/*.{ts,tsx}', { exclude: ['**/*.d.ts'] }).sort()
const files = named.length > 0 ? named : sources()
let [all, slow] = [0, 0]
for (const file of files) {
  const text = readFileSync(file, 'utf8')
  const tree = parseAst(text, { lang: file.endsWith('.tsx') ? 'tsx' : 'ts' })
  for (const { regex, start } of patternsIn(tree)) {
    all++
    const [fault] = analyse({ source: regex.pattern, flags: regex.flags }).reports
    if (!fault) continue
    slow++
    const line = text.slice(0, start).split('\n').length
    console.error(`${file}:${line}: /${regex.pattern}/${regex.flags} ${FAULTS[fault.type]}.`)
  }
}
console.log(`Checked ${all} patterns in ${files.length} files: ${slow} slow.`)
if (slow > 0 || all === 0) process.exitCode = 1
