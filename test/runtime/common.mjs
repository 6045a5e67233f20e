import { afterAll, beforeAll, expect, inject } from 'vitest'
import { withQuery } from '../support/client.mjs'
import { spOf } from '../support/metadata.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { startWorker } from '../support/worker.mjs'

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

/** Serves `files` on Node and in workerd for one test file. Gives each runtime's name, and a getter of its URL. */
export function useRuntimes(files, { secrets } = {}) {
  const running = {}
  beforeAll(async () => {
    const given = typeof files === 'function' ? files() : files
    running.Node = await serve([], { cwd: scratch(given), env: secrets })
    running.Workers = await startWorker(scratch(given), { secrets })
  })
  afterAll(() => Promise.all(Object.values(running).map((one) => one.stop())))
  return ['Node', 'Workers'].map((name) => [name, () => running[name].url, () => running[name]])
}
