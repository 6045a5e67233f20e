// Serves one federation on Node and in miniflare, for the suites that must pass on both.
import { federationFiles } from '../support/federation.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { makeKey } from '../support/signing.mjs'
import { startWorker } from '../support/worker.mjs'

export default async function setup({ provide }) {
  const keys = { serviceKey: makeKey(), pickerKey: makeKey() }
  const secrets = { LIBRARY_KEY: keys.pickerKey.key }
  const node = await serve([], { cwd: scratch(federationFiles(keys)), env: secrets })
  const worker = await startWorker(scratch(federationFiles(keys)), { secrets, wrangler: true })
  provide('keys', keys)
  provide('runtimes', [
    ['Node', node.url],
    ['Workers', worker.url],
  ])
  return () => Promise.all([node.stop(), worker.stop()])
}
