import { ErrorPage } from '../../views/pages.js'
import { InputError } from '../base/errors.js'
import { LIMITS } from '../base/limits.js'
import { Refusal } from '../choice/refusal.js'
import { json, page, type Reply } from './reply.js'
import type { Visit } from './visit.js'

export const notFound = (message = 'There is no such route.'): Refusal =>
  new Refusal('errorNotFound', 'not-found', message, 404)

function toRefusal(visit: Visit, error: unknown): Refusal {
  if (error instanceof Refusal) return error
  if (error instanceof InputError && error.code.startsWith('limit-')) {
    const ofRequest = visit.query.length > LIMITS.request ? 414 : 413
    const status = error.code === 'limit-request' ? ofRequest : 400
    return new Refusal('errorTooLong', error.code, `Refused: ${error.message}.`, status)
  }
  // The message may quote the request, so only the error's name and its stack frames are logged.
  const frames = error instanceof Error ? error.stack?.match(/^ +at .*/gm)?.slice(0, 8) : undefined
  const name = error instanceof InputError ? error.code : error instanceof Error ? error.name : ''
  visit.site.log('error', 'internal-error', `a request failed with ${name}`, { frames })
  return new Refusal('errorUnavailable', 'internal', 'An internal error; see the log.', 500)
}

/** Tells the visitor what they can do, and the operator what to fix. */
export function refuse(visit: Visit, error: unknown, asJson: boolean, retryUrl?: string): Reply {
  const { reason, code, message, status } = toRefusal(visit, error)
  if (status < 500 && status !== 404 && status !== 429) {
    visit.site.log('warning', 'refused', 'a request was refused', { code, path: visit.path })
  }
  const { frame } = visit
  const props = { frame, explanation: frame.strings[reason], retryUrl, code, details: message }
  const reply = asJson
    ? json({ error: { code, message } }, status)
    : page(visit, <ErrorPage {...props} />, status)
  if (status === 429 || status === 503) reply.headers['retry-after'] = '60'
  return reply
}
