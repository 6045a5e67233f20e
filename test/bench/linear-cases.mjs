// The cases of linear.mjs. Each is a name and a function from a size to the work to be timed.
import { aggregate, idpXml, numbered, phpFile, spXml } from '../support/metadata.mjs'
import { record } from '../support/ror.mjs'
import { redirectQuery } from '../support/saml.mjs'
import * as sample from './linear-samples.mjs'

const RUNS = [' ', '"', "'", ',', ';', '/', '.', '-', '=', '&', '{', '@', '1', 'a.', 'a ', '<!--']
/** Characters. Ten times the size of a request must stay within its limit of 16 KB. */
const SIZE = { request: 1500, file: 2000, list: 200 }
const ORIGIN = 'https://picker.example'

const filled = (run, size, encode = (text) => text) => run.repeat(size / encode(run).length)
const inUrl = (text) => new URLSearchParams({ '': text }).toString().slice(1)
const inXml = (text) => text.replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`)

/** Each run follows the ordinary value, and ends in a character that makes most patterns fail. */
function stretched(name, prepare, encode) {
  return RUNS.map((run) => [
    `${name} with ${JSON.stringify(run)}`,
    (size) => prepare(`${filled(run, size, encode)}!`),
  ])
}

/** For each string in `value`, and each key that is no option's name: a way to lengthen it. */
function* slotsIn(value, path = '') {
  if (typeof value === 'string') yield [path, (tail) => value + tail]
  if (typeof value !== 'object' || value === null) return
  const entries = Object.entries(value)
  for (const [at, [key, child]] of entries.entries()) {
    const put = (...entry) =>
      Array.isArray(value) ? value.with(at, entry[1]) : Object.fromEntries(entries.with(at, entry))
    if (/^en$|:/.test(key)) yield [`${path} key ${key}`, (tail) => put(key + tail, child)]
    for (const [name, grow] of slotsIn(child, `${path}.${key}`)) {
      yield [name, (tail) => put(key, grow(tail))]
    }
  }
}

/** The same for each text of a document, and each attribute of each kind of element. */
function slotsInXml(xml) {
  const slots = new Map()
  for (const { 0: tag, 1: element, 2: text, index } of xml.matchAll(/<([\w:]+)[^>]*>([^<\n]*)/g)) {
    const add = (name, end) =>
      slots.set(name, (tail) => xml.slice(0, index + end) + inXml(tail) + xml.slice(index + end))
    if (text) add(`${element} ${text}`, tag.length)
    for (const { 0: pair, 1: name, index: at } of tag.matchAll(/ (?!xmlns)([\w:]+)="[^"]*/g)) {
      if (!slots.has(`${element} ${name}`)) add(`${element} ${name}`, at + pair.length)
    }
  }
  return slots
}

/** `write` makes the input, outside the time that is measured, and `use` hands it to the product. */
function casesOf(slots, write, use, encode) {
  return [...slots].flatMap(([name, grow]) =>
    stretched(name, (tail) => use.bind(null, write(grow(tail))), encode),
  )
}

const same = (value) => value

async function requestGroups({ appOf }) {
  const service = spXml('library', {
    responses: [{ path: '/back' }],
    bindings: ['post', 'saml1Post'],
  })
  const idps = ['one', 'two'].map((slug) => idpXml(slug, { bindings: ['post', 'shibboleth'] }))
  const app = await appOf(
    [aggregate([...idps, service])],
    { sp: sample.SP, trustedProxies: ['192.0.2.0/24'] },
    { peerAddress: () => '192.0.2.1', gzip: (body) => Buffer.from(body), log() {} },
  )
  async function ask(path, init) {
    const response = await app.request(ORIGIN + path, init)
    if (response.status === 500) throw new Error(`${path.slice(0, 100)} ended in a fault`)
    await response.arrayBuffer()
  }
  const query = (fields) => `${new URLSearchParams(fields)}`
  const post = (path, fields, headers) =>
    ask(path, { method: 'POST', body: new URLSearchParams(fields), headers })
  const oneOf = (needed, ...optional) =>
    Object.entries(Object.assign({}, needed, ...optional)).map(([name, value]) => [
      name,
      (tail) => ({ ...needed, [name]: value + tail }),
    ])

  const headers = sample.HEADERS.map(([name, value]) => [
    `${name}: ${value}`,
    (tail) => ({ [name]: value + tail }),
  ])
  const withHeaders = async (headers) => {
    for (const path of ['/login', '/forget', '/DiscoFeed']) await ask(path, { headers })
    await post('/login', { idp: sample.IDP }, headers)
  }
  const parameters = Object.entries(sample.QUERIES).flatMap(([path, fields]) =>
    oneOf(...fields).map(([name, grow]) => [
      `${path} ${name}`,
      (tail) => `${path}?${query(grow(tail))}`,
    ]),
  )
  const paths = ['/', '/entities/', '/logos/', '/assets/', '/login?'].map((path) => [
    path,
    (tail) => path + encodeURI(tail),
  ])
  const submit = (fields) => post(`/ds?${query({ entityID: sample.SP })}`, fields)
  const forward = (request) => post(`/sso?${request}`, { idp: sample.IDP })
  return [
    ['Headers', SIZE.file, casesOf(headers, same, withHeaders)],
    ['Paths and parameters', SIZE.request, casesOf([...parameters, ...paths], same, ask, inUrl)],
    ['The form', SIZE.request, casesOf(oneOf({}, sample.FORM), same, submit, inUrl)],
    [
      'SAMLRequest',
      SIZE.file,
      casesOf(slotsInXml(sample.SAML_REQUEST), redirectQuery, forward, inXml),
    ],
  ]
}

/** Many items in place of one long one. */
function listCases({ snapshotOf, canonicalise, parseTree, INCLUSIVE, EXCLUSIVE }) {
  const each = (size, write) => numbered('', size).map(write)
  const texts = (size, text) => Object.fromEntries(each(size, (n) => [`en-${n}`, `${text}${n}`]))
  const domains = (size) => each(size, (n) => `d${n}.example`)
  const ror = [record('one', 'One', { domains: ['one.example'] })]
  const idp = (options, settings) => {
    const content = JSON.stringify({ [sample.IDP]: { name: 'One', ...options } })
    return () => snapshotOf([content], { ror, ...settings })
  }
  const canonical = (xml) => () =>
    [INCLUSIVE, EXCLUSIVE].map((method) => canonicalise(parseTree(xml), method))
  const prefixes = (size) => each(size, (n) => ` xmlns:p${n}="u:${n}" p${n}:a=""`).join('')
  const websites = (size) => domains(size).map((d) => ({ type: 'website', value: `https://${d}/` }))
  return Object.entries({
    names: (size) => idp({ name: texts(size, 'a'), OrganizationName: texts(size, 'b') }),
    keywords: (size) => idp({ UIInfo: { Keywords: { en: numbered('k', size) } } }),
    scopes: (size) => idp({ scope: domains(size), DiscoHints: { DomainHint: domains(size) } }),
    networks: (size) => idp({ 'hint.cidr': each(size, (n) => `2001:db8:${n}::/48`) }),
    logos: (size) => idp({ UIInfo: { Logo: websites(size).map(({ value }) => ({ url: value })) } }),
    endpoints: (size) => idp({ SingleSignOnService: websites(size).map(({ value }) => value) }),
    'profiles of one service': (size) => {
      const one = (n) => ({ entity_id: sample.SP, profiles: { [`p${n}`]: {} } })
      const content = JSON.stringify(each(size, one))
      return () => snapshotOf([content])
    },
    'names and websites in ROR': (size) =>
      idp({}, { ror: [{ ...record('one', numbered('n', size)), links: websites(size) }] }),
    'namespaces of one element': (size) => canonical(`<a${prefixes(size)}/>`),
    'namespaces above many elements': (size) =>
      canonical(`<a${prefixes(size)}>${'<b xmlns:q="u:q"/>'.repeat(size)}</a>`),
  })
}

/** Each group is a name, its smaller size and its cases. */
export async function groupsOf(product) {
  const { snapshotOf, parseSettings } = product
  const compile = (content) => snapshotOf([content])
  const join = (ror) => snapshotOf([aggregate([idpXml('one')])], { ror })
  return [
    ...(await requestGroups(product)),
    ['XML metadata', SIZE.file, casesOf(slotsInXml(sample.XML), same, compile, inXml)],
    ['PHP metadata', SIZE.file, casesOf(slotsIn(sample.PHP), phpFile, compile)],
    ['Between the values of a file', SIZE.file, casesOf(sample.GAPS, same, compile)],
    ['JSON metadata', SIZE.file, casesOf(slotsIn(sample.JSON_FEED), JSON.stringify, compile)],
    ["ROR's dump", SIZE.file, casesOf(slotsIn(sample.ROR), same, join)],
    ['Settings', SIZE.file, casesOf(slotsIn(sample.SETTINGS), same, parseSettings)],
    ['Long lists', SIZE.list, listCases(product)],
  ]
}
