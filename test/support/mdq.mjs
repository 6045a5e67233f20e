// A signing server of the Metadata Query Protocol.
import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { NAMESPACES, spOf, spXml } from './metadata.mjs'
import { listen } from './processes.mjs'
import { signatureTemplate, signXml } from './signing.mjs'

const sha1 = (text) => createHash('sha1').update(text).digest('hex')

/** A bare EntityDescriptor, signed if there is a key. */
export function answerFor(slug, key, options) {
  const bare = spXml(slug, { name: `The ${slug} service`, ...options }).replace(
    /<EntityDescriptor ([^>]*)>/,
    `<EntityDescriptor ${NAMESPACES} ID="feed" $1>${key ? signatureTemplate() : ''}`,
  )
  return key ? signXml(bare, key) : bare
}

/** `put` gives a service an answer: a document, a function that handles the response, or undefined for a 404. */
export async function mdqServer() {
  const answers = new Map()
  const server = await listen((request, response) => {
    const [, hash] = /^\/base\/entities\/%7Bsha1%7D([0-9a-f]{40})$/.exec(request.url) ?? []
    server.requests.push({ hash, ...request.headers })
    const answer = answers.get(hash)
    if (typeof answer === 'function') return answer(response)
    if (!answer) return response.writeHead(404, { 'cache-control': 'max-age=2' }).end()
    const headers = { etag: `"${sha1(answer)}"`, 'cache-control': `max-age=${server.maxAge}` }
    if (request.headers['if-none-match'] === headers.etag)
      return response.writeHead(304, headers).end()
    response.writeHead(200, { ...headers, 'content-encoding': 'gzip' }).end(gzipSync(answer))
  })
  return Object.assign(server, {
    requests: [],
    maxAge: 3600,
    location: `${server.url}/base/`,
    put: (slug, answer) => answers.set(sha1(spOf(slug)), answer),
    askedFor: (slug) => server.requests.filter(({ hash }) => hash === sha1(spOf(slug))),
  })
}
