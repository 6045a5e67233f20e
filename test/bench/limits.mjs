// Each limit is refused by name, quickly, and under a heap cap.
import { deflateRawSync, gzipSync } from 'node:zlib'
import { visitor, withQuery } from '../support/client.mjs'
import { aggregate, idpXml, numbered, phpIdps, svgUri } from '../support/metadata.mjs'
import { cli, scratch, serve } from '../support/processes.mjs'
import { capped, report, seconds } from './common.mjs'

/** A source of 200,000 entities is valid, and must be held until one more comes. */
const heapFor = (code) => capped(code === 'limit-entities' ? 256 : 96)
const MB = 1024 * 1024
const XML = aggregate([idpXml('one')])
const [XML_HEAD, XML_TAIL] = XML.split(/(?=<\/EntitiesDescriptor>)/)
const TOO_MANY = numbered('idp', 200_001)

/** Gzip members may be joined, which saves packing 513 MB. */
const inflatingPastLimit = (head, megabyte) =>
  Buffer.concat([gzipSync(head), ...Array(513).fill(gzipSync(megabyte))])
const filled = (piece) => piece.repeat(MB / piece.length + 1)

const SOURCES = [
  [
    'XML that inflates past 512 MB',
    'limit-source',
    () => inflatingPastLimit(XML_HEAD, filled(`<a>${' '.repeat(99_999)}</a>`)),
  ],
  [
    'JSON that inflates past 512 MB',
    'limit-source',
    () => inflatingPastLimit('[', filled(`{"x":"${' '.repeat(99_999)}"},`)),
  ],
  [
    'PHP that inflates past 512 MB',
    'limit-source',
    () => inflatingPastLimit('<?php ', filled(`$a = '${' '.repeat(99_999)}';`)),
  ],
  [
    'an XML text of 17 MB',
    'limit-record',
    () => `${XML_HEAD}<a>${'x'.repeat(17 * MB)}</a>${XML_TAIL}`,
  ],
  ['XML nested a million deep', 'limit-nesting', () => XML_HEAD + '<a>'.repeat(1e6)],
  ['JSON nested a million deep', 'limit-nesting', () => `[{"a":${'['.repeat(1e6)}`],
  ['PHP nested a million deep', 'limit-nesting', () => `<?php $a = ${'['.repeat(1e6)}`],
  [
    '200,001 entities in XML',
    'limit-entities',
    () => aggregate(TOO_MANY.map((slug) => idpXml(slug))),
  ],
  [
    '200,001 entities in JSON',
    'limit-entities',
    () => JSON.stringify(TOO_MANY.map((slug) => ({ entityID: `urn:${slug}` }))),
  ],
  ['200,001 entities in PHP', 'limit-entities', () => phpIdps(TOO_MANY)],
  ['PHP that loops for ever', 'limit-steps', () => '<?php while (true) { $a = 1; }'],
  ['PHP that doubles a string', 'limit-memory', () => "<?php $a = 'x'; while (true) { $a .= $a; }"],
  [
    'an inline logo past 512 KB',
    'limit-logo',
    () => aggregate([idpXml('one', { logos: [{ url: svgUri(`<svg>${' '.repeat(MB)}</svg>`) }] })]),
  ],
]

const bomb = deflateRawSync(' '.repeat(8 * MB)).toString('base64')
const REQUESTS = [
  [
    'search text of 257 characters',
    'limit-search-text',
    (user) => user.get(`/api/search?q=${'a'.repeat(257)}`),
  ],
  ['a URL past 16 KB', 'limit-request', (user) => user.get(`/login?target=${'a'.repeat(17_000)}`)],
  ['a form of 1 MB', 'limit-request', (user) => user.post('/login', { idp: 'a'.repeat(MB) })],
  [
    'a SAMLRequest that inflates to 8 MB',
    'limit-saml-request',
    (user) => user.get(withQuery('/sso', { SAMLRequest: bomb })),
  ],
]

async function expectRefusal(what, code, attempt) {
  let answer
  const time = await seconds(async () => {
    answer = await attempt()
  })
  const named = answer.includes(code)
  report(what, `${time.toFixed(3)} s`, code, named)
  if (!named) console.log(answer.slice(0, 600))
}

export default async function () {
  for (const [what, code, content] of SOURCES) {
    const options = { ...heapFor(code), cwd: scratch({ source: content() }) }
    await expectRefusal(what, code, async () => {
      return (await cli(['build', 'source', '--out', 'out'], options)).stderr
    })
  }
  const server = await serve(['source'], { ...heapFor(), cwd: scratch({ source: XML }) })
  const user = visitor(server.url)
  await user.get('/login')
  for (const [what, code, ask] of REQUESTS) {
    await expectRefusal(what, code, async () => (await ask(user)).html)
  }
  await server.stop()
}
