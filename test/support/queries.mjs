// Makes search queries from a DiscoFeed, as visitors might type them, and scores a search on them.
// Only queries with one right answer are kept, judged by plain string rules and not by our index.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { getDomain } from 'tldts'
import { EDUGAIN, ROOT, readQueries, shared } from './shared.mjs'

const LETTERS = { ł: 'l', ø: 'o', ß: 'ss', ı: 'i', đ: 'd', æ: 'ae' }
const bare = (text) =>
  text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f\u00ad]/g, '')
    .replace(/[łøßıđæ]/g, (letter) => LETTERS[letter])
    .normalize()
const wordsOf = (text) => bare(text).match(/[\p{L}\p{N}\p{M}]+/gu) ?? []

export function seededRandom(seed) {
  let state = seed
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * below)
  }
}

export const readEdugain = () => JSON.parse(readFileSync(EDUGAIN, 'utf8'))

export function generateQueries(seed, perKind) {
  const random = seededRandom(seed)
  const pick = (items) => items[random(items.length)]
  const idps = readEdugain()
    .filter(({ DisplayNames }) => DisplayNames?.length > 0)
    .map(({ entityID, DisplayNames }) => {
      const names = DisplayNames.map(({ value }) => value.trim())
      const name = DisplayNames.find(({ lang }) => lang === 'en')?.value.trim() ?? names[0]
      const domain = entityID.startsWith('http') ? getDomain(entityID) : null
      return { entityID, names, name, domain, words: names.map(wordsOf) }
    })
  const alone = (test) => idps.filter(test).length === 1
  const hasAll = (parts, fits) => (idp) =>
    idp.words.some((words) => parts.every((part) => words.some((word) => fits(word, part))))
  const named = (name) => {
    const parts = wordsOf(name)
    const has = hasAll(parts, (word, part) => word === part)
    return alone((idp) => idp.words.some((words) => words.length === parts.length) && has(idp))
  }
  const mistype = (word) => {
    const at = 1 + random(word.length - 2)
    const [head, letter, rest] = [word.slice(0, at), word[at], word.slice(at + 1)]
    const other = pick('aeioulnrst')
    return (
      head + pick([rest, letter + letter + rest, rest[0] + letter + rest.slice(1), other + rest])
    )
  }
  const longWords = ({ name }) => wordsOf(name).filter((word) => /^[a-z]{6,}$/.test(word))
  const initials = ({ name }) => (name.match(/(?<=^|\s)[A-Z]/g) ?? []).join('')

  const kinds = {
    exact: ({ name }) => named(name) && name.toLowerCase(),
    'other-language': ({ name, names }) => names.find((one) => one !== name && named(one)),
    'no-accents': ({ names }) =>
      bare(names.find((n) => bare(n) !== n.toLowerCase() && named(n)) ?? ''),
    reordered: ({ name }) =>
      named(name) && wordsOf(name).length > 1 && wordsOf(name).reverse().join(' '),
    joined({ name }) {
      const words = wordsOf(name)
      const at = random(words.length - 1)
      const text = words.toSpliced(at, 2, words.slice(at, at + 2).join('')).join(' ')
      return words.length > 1 && named(name) && text
    },
    split(idp) {
      const word = pick(longWords(idp))
      return (
        word &&
        named(idp.name) &&
        bare(idp.name).replace(word, `${word.slice(0, 3)} ${word.slice(3)}`)
      )
    },
    partial({ name }) {
      const parts = wordsOf(name)
        .filter((w) => w.length > 3)
        .slice(0, 3)
        .map((w) => w.slice(0, 5))
      return alone(hasAll(parts, (word, part) => word.startsWith(part))) && parts.join(' ')
    },
    'generic-added'(idp) {
      const word = pick(longWords(idp))
      return word && alone(hasAll([word], (one) => one.includes(word))) && `${word} university`
    },
    'typo-in-name'(idp) {
      const word = pick(longWords(idp))
      return word && named(idp.name) && bare(idp.name).replace(word, mistype(word))
    },
    'typo-one-word'(idp) {
      const word = pick(longWords(idp).filter((one) => one.length > 6))
      return (
        word && alone(hasAll([word], (one) => one.startsWith(word.slice(0, 5)))) && mistype(word)
      )
    },
    acronym(idp) {
      const letters = initials(idp)
      const has = hasAll([letters.toLowerCase()], (word, part) => word === part)
      return letters.length > 3 && alone((one) => initials(one) === letters || has(one)) && letters
    },
    'e-mail': ({ domain }) =>
      domain && alone((one) => one.domain === domain) && `pat@${pick(['', 'student.'])}${domain}`,
    'cjk-inside'({ names }) {
      const part = /\p{sc=Han}(\p{sc=Han}{4})/u.exec(names.join(' '))?.[1]
      return part && alone((one) => one.names.some((name) => name.includes(part))) && part
    },
  }
  return Object.entries(kinds).flatMap(([kind, make]) => {
    const rows = []
    while (rows.length < perKind) {
      const idp = pick(idps)
      const query = make(idp)
      if (query) rows.push({ kind, query, accepted: [idp.entityID] })
    }
    return rows
  })
}

/** The model-labelled queries. Their answers are written as a part of the entityID. */
export function everydayQueries() {
  const ids = readEdugain().map(({ entityID }) => entityID)
  return readQueries(join(ROOT, 'test/fixtures/everyday-queries.tsv')).map((row) => ({
    ...row,
    accepted: ids.filter((id) => row.accepted.some((part) => id.includes(part))),
  }))
}

/**
 * The percentage of real universities with no IdP whose name gives a sure first result in another
 * country. A few of them do have an IdP, so a result in their own or an unknown country is no fault.
 */
export async function sureAbroad(ask) {
  const lines = readFileSync(shared('search/absent-lists.tsv'), 'utf8').trim().split('\n')
  let wrong = 0
  for (const [name, country] of lines.map((line) => line.split('\t'))) {
    const [first] = (await ask(name)).results
    if (first?.country && !first.close && first.country !== country) wrong++
  }
  return (100 * wrong) / lines.length
}

/** `search` gives entityIDs. Returns percentages by kind, and for `all`. */
export async function score(rows, search) {
  const ranked = []
  for (const row of rows) {
    const rank = (await search(row.query)).findIndex((id) => row.accepted.includes(id)) + 1
    ranked.push({ ...row, rank: rank || Number.POSITIVE_INFINITY })
  }
  const measure = (kind) => {
    const some = ranked.filter((row) => kind === 'all' || row.kind === kind)
    const within = (top) => (100 * some.filter(({ rank }) => rank <= top).length) / some.length
    const misses = some.filter(({ rank }) => rank > 1)
    return [kind, { queries: some.length, first: within(1), top5: within(5), misses }]
  }
  return Object.fromEntries([...new Set(rows.map(({ kind }) => kind)), 'all'].map(measure))
}
