import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest'
import { appOf } from '../support/inside.mjs'
import { aggregate, idpXml } from '../support/metadata.mjs'

test('a long run of spaces in a cookie does not hold up the server', async () => {
  const app = await appOf([aggregate([idpXml('a'), idpXml('b')])])
  const headers = { cookie: `a=x${' '.repeat(2_000_000)}y; lang= "de" ` }
  // The limit only ends a hang: work that is quadratic in this input would take hours.
  const ask = () => app.request('/login', { headers })
  const response = await runInNewContext('ask()', { ask }, { timeout: 10_000 })
  expect(response.headers.get('content-language')).toBe('de')
})
