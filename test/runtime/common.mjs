import { expect, inject } from 'vitest'
import { withQuery } from '../support/client.mjs'
import { spOf } from '../support/metadata.mjs'

export const RUNTIMES = inject('runtimes')
export const KEYS = inject('keys')

/** A discovery request from a service that publishes no DiscoveryResponse, or from the library. */
export function ds(slug, more) {
  const path = slug === 'library' ? '/ds/first' : '/back'
  return withQuery('/ds', {
    entityID: spOf(slug),
    return: `https://${slug}.example${path}`,
    ...more,
  })
}

export const answerIn = ({ location }) => new URL(location).searchParams.get('entityID')

export function expectRefusal(reply, code, status = 400) {
  expect({ status: reply.status, location: reply.location, code: reply.code }).toEqual({
    status,
    location: null,
    code,
  })
}
