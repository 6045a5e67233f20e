import { createHash } from 'node:crypto'
import { stringify } from 'smol-toml'
import { aggregate, idpXml, numbered, phpIdps } from './metadata.mjs'
import { listen, scratch } from './processes.mjs'
import { makeKey, signatureTemplate, signXml } from './signing.mjs'

/** A federation's web server. Set `answer` to a text, or to a function that handles the response. */
export async function upstream(answer) {
  const server = await listen((request, response) => {
    server.requests.push(request.headers)
    if (typeof server.answer === 'function') return server.answer(response)
    const etag = `"${createHash('sha1').update(server.answer).digest('hex')}"`
    const unchanged = request.headers['if-none-match'] === etag
    response.writeHead(unchanged ? 304 : 200, { etag }).end(unchanged ? undefined : server.answer)
  })
  return Object.assign(server, {
    answer,
    requests: [],
    feed: `${server.url}/feed.xml?token=TOP-SECRET`,
  })
}

/** A folder whose settings name `server`'s feed, signed by `key`, and then a local file. */
export function folderWithFeed(server, key) {
  const sources = [{ location: server.feed, certs: [key.certFile] }, { location: 'local.php' }]
  const settings = stringify({ sources, refresh: { timeoutSeconds: 1 } })
  return scratch({ 'idp-picker.toml': settings, 'local.php': phpIdps(['local']) })
}

/** Each way in which a source can go wrong, with the code that it must be reported by. */
function faults({ good, wronglySigned, shrunk, expired }) {
  const half = good.slice(0, good.length / 2)
  return [
    ['answers 503', (response) => response.writeHead(503).end(), 'http-status'],
    ['hangs up', (response) => response.destroy(), 'unreachable'],
    ['never answers', () => {}, 'timeout'],
    ['stalls halfway', (response) => response.write(half), 'timeout'],
    [
      'breaks off halfway',
      (response) => response.write(half, () => response.destroy()),
      'truncated',
    ],
    ['is truncated', half, 'xml-truncated'],
    ['is malformed', good.replace('</IDPSSODescriptor>', '</Other>'), 'xml-syntax'],
    ['is an HTML page', '<!DOCTYPE html><h1>Maintenance</h1>', 'html-page'],
    ['was edited', good.replace('/redirect', '/evil'), 'signature-mismatch'],
    ['has the wrong signer', wronglySigned, 'signature-untrusted'],
    ['turns into unsigned JSON', '[{"entityID":"urn:evil"}]', 'signature-missing'],
    ['has lost most of its entities', shrunk, 'source-shrunk'],
    ['has expired', expired, 'source-expired'],
  ]
}

export function signedFeed(slugs, key, times) {
  const entities = slugs.map((slug) => idpXml(slug))
  return signXml(aggregate(entities, { signature: signatureTemplate(), ...times }), key)
}

/** The faults of a feed of ten IdPs that `key` signs. */
export function faultsOfFeed(key) {
  const slugs = numbered('remote', 10)
  const good = signedFeed(slugs, key)
  const wronglySigned = signedFeed(slugs, makeKey())
  const shrunk = signedFeed(slugs.slice(0, 2), key)
  const expired = signedFeed(slugs, key, { validUntil: '2020-01-01T00:00:00Z' })
  return { slugs, good, faults: faults({ good, wronglySigned, shrunk, expired }) }
}
