// One question to one server of the Metadata Query Protocol, and whether to believe its answer.
import { collect, limited } from '../base/bytes.js'
import { type Fields, sha1 } from '../base/data.js'
import { decodeAll } from '../base/decode.js'
import { InputError } from '../base/errors.js'
import { loginAt } from '../base/login.js'
import { followRedirects } from '../base/redirects.js'
import { pinnedKeys } from '../metadata/certificate.js'
import { Collector } from '../metadata/collector.js'
import { type Image, isExpired, type Reading, type Service } from '../metadata/model.js'
import { xmlReader } from '../metadata/xml/reader.js'
import type { MdqSettings } from '../settings/schema.js'

const LARGEST_ANSWER = 2_000_000
const MOST_REDIRECTS = 3

/** What a server has said of one entityID. With no `service`, that it has none. */
export interface MdqAnswer {
  service?: Service
  images?: Map<string, Image>
  etag?: string
  /** How long it may be used without asking again, in milliseconds, if the server says. */
  maxAge?: number
  /** The same, by the metadata itself. */
  cacheDuration?: number
}

function maxAgeOf({ headers }: Response): number | undefined {
  const control = headers.get('cache-control') ?? ''
  if (/no-cache|no-store/i.test(control)) return 0
  const seconds = /(?<![\w-])max-age="?(\d+)/i.exec(control)?.[1]
  return seconds === undefined ? undefined : 1000 * Number(seconds)
}

function read(xml: string, keys: string[], now: number): Reading {
  const collector = new Collector('xml', { name: 'mdq', now })
  const reader = xmlReader(collector, keys)
  reader.write(xml)
  reader.end()
  return collector.reading
}

export class MdqServer {
  /** Safe to publish. */
  readonly name: string
  private readonly base: string
  private readonly passwordEnv?: string
  private readonly keys: string[]
  private readonly timeoutSeconds: number
  private readonly fetcher: typeof fetch

  constructor(settings: MdqSettings, fetcher: typeof fetch) {
    this.name = new URL(settings.location).host
    this.base = settings.location.replace(/(\/entities)?\/?$/, '/entities/')
    this.passwordEnv = settings.passwordEnv
    this.keys = pinnedKeys(settings)
    this.timeoutSeconds = settings.timeoutSeconds
    this.fetcher = (url, init) => fetcher(url, init)
  }

  /** `hash` is the SHA-1 of an entityID. Rejects with an InputError that quotes nothing a visitor chose. */
  async ask(hash: string, secrets: Fields, now: number, known?: MdqAnswer): Promise<MdqAnswer> {
    const signal = AbortSignal.timeout(Math.ceil(this.timeoutSeconds * 1000))
    try {
      const response = await this.get(hash, secrets, known?.etag, signal)
      const { status, body, headers } = response
      const maxAge = maxAgeOf(response)
      if (status !== 200 || !body) {
        await body?.cancel()
        if (status === 404) return { maxAge }
        if (status === 304 && known?.etag) return { ...known, maxAge: maxAge ?? known.maxAge }
        throw new InputError('http-status', `the server answered with HTTP ${status}`)
      }
      const tooLarge = (): Error =>
        new InputError('limit-record', 'the answer is larger than the limit of 2 MB')
      const answer = this.believe(
        decodeAll(await collect(limited(body, LARGEST_ANSWER, tooLarge))),
        hash,
        now,
        known,
      )
      return {
        ...answer,
        etag: headers.get('etag') ?? undefined,
        maxAge,
      }
    } catch (error) {
      if (error instanceof InputError) throw error
      if (!signal.aborted) throw new InputError('unreachable', 'the server cannot be reached')
      throw new InputError(
        'timeout',
        `the server was too slow (timeoutSeconds is ${this.timeoutSeconds})`,
      )
    }
  }

  /** Asks by the hash of the entityID, because some servers lose an entityID that ends in "/" or ".xml". */
  private async get(
    hash: string,
    secrets: Fields,
    etag: string | undefined,
    signal: AbortSignal,
  ): Promise<Response> {
    const headers = {
      accept: 'application/samlmetadata+xml',
      'user-agent': 'idp-picker',
      ...(etag && { 'if-none-match': etag }),
    }
    const location = new URL(`${this.base}%7Bsha1%7D${hash}`)
    const { url, headersFor } = loginAt(location, this.passwordEnv, secrets)
    return followRedirects(url, MOST_REDIRECTS, (hop) =>
      this.fetcher(hop.href, {
        headers: { ...headers, ...headersFor(hop) },
        signal,
        redirect: 'manual',
      }),
    )
  }

  private believe(xml: string, hash: string, now: number, known?: MdqAnswer): MdqAnswer {
    // pyFF answers an unknown ID with an empty group. Like a 404, that needs no signature,
    // but it takes one to withdraw a service: a server with an empty store answers so too.
    const isEmpty = !/[<:]EntityDescriptor\b/.test(xml)
    const { services, idps, images, cacheDuration, problems } = read(
      xml,
      isEmpty && !known?.service ? [] : this.keys,
      now,
    )
    if (isEmpty) return {}
    const isAskedFor = ({ entityID = '' }): boolean => sha1(entityID) === hash
    const service = services.find(isAskedFor)
    if (service) {
      if (!currentOf(service, now))
        throw new InputError('source-expired', 'the answer has expired (validUntil)')
      return { service, images, cacheDuration }
    }
    // It is the entity that was asked for, and is no service.
    if ([...idps, ...problems].some(isAskedFor)) return {}
    throw new InputError(
      'mdq-wrong-entity',
      'the answer is about another entity than was asked for',
    )
  }
}

/** What is left of a service by now, if anything. */
export function currentOf(service: Service | undefined, now: number): Service | undefined {
  return service && isExpired(service, now) ? currentOf(service.successor, now) : service
}
