import { ErrorPage } from '../../../views/pages/pages.js'
import { InputError } from '../../base/errors.js'
import { LIMITS } from '../../base/limits.js'
import { Refusal } from '../../choice/refusal.js'
import type { HttpRequest } from '../request/request.js'
import { frameOf, page } from './page.js'
import { json, type Reply } from './reply.js'

export const notFound = (message = 'There is no such route.'): Refusal =>
  new Refusal('errorNotFound', 'not-found', message, 404)

function toRefusal(http: HttpRequest, error: unknown): Refusal {
  if (error instanceof Refusal) return error
  if (error instanceof InputError && error.code.startsWith('limit-')) {
    const ofRequest = http.query.length > LIMITS.request ? 414 : 413
    const status = error.code === 'limit-request' ? ofRequest : 400
    return new Refusal('errorTooLong', error.code, `Refused: ${error.message}.`, status)
  }
  // The message may quote the request, so only the error's name and its stack frames are logged.
  const frames = error instanceof Error ? error.stack?.match(/^ +at .*/gm)?.slice(0, 8) : undefined
  const name = error instanceof InputError ? error.code : error instanceof Error ? error.name : ''
  http.site.log('error', 'internal-error', `a request failed with ${name}`, { frames })
  return new Refusal('errorUnavailable', 'internal', 'An internal error; see the log.', 500)
}

/** Tells the visitor what they can do, and the operator what to fix. */
export function refuse(
  http: HttpRequest,
  error: unknown,
  { isData, retryUrl }: { isData?: boolean; retryUrl?: string } = {},
): Reply {
  const { reason, code, message, status } = toRefusal(http, error)
  if (status < 500 && status !== 404 && status !== 429) {
    http.site.log('warning', 'refused', 'a request was refused', { code, path: http.path })
  }
  const frame = frameOf(http)
  // An empty link leads to the same URL, without repeating anything of it.
  const again = status === 503 || undefined
  const props = {
    frame,
    explanation: frame.strings[reason],
    retryUrl,
    again,
    code,
    details: message,
  }
  const reply = isData
    ? json({ error: { code, message } }, status)
    : page(http, <ErrorPage {...props} />, { title: frame.strings.errorHeading, status })
  // The rest of the body is not read, so the connection can carry no further request.
  if (status === 413) reply.headers.connection = 'close'
  if (status === 429 || status === 503)
    reply.headers['retry-after'] = code === 'mdq-unavailable' ? '5' : '60'
  return reply
}

export const notAllowed =
  (isData: boolean) =>
  (http: HttpRequest): Reply => {
    const refusal = new Refusal('errorRequest', 'bad-method', 'The method is not allowed.', 405)
    const reply = refuse(http, refusal, { isData })
    reply.headers.allow = isData ? 'GET, HEAD, OPTIONS' : 'GET, HEAD, POST'
    return reply
  }
