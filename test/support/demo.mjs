import { expect } from 'vitest'
import { unescapeHtml, visitor } from './client.mjs'

const PROVIDER = 'https://id.quillhaven.example'

/** Follows both OpenID links on the stand-in page of the demo at `url`, as far as the application. */
export async function expectOpenIdInDemo(url) {
  const person = visitor(url)
  const { html } = await person.get('/demo/service')
  const links = [...html.matchAll(/href="([^"]*)">[^<]*OpenID provider/g)]
  const [oidc, login] = links.map(([, href]) => unescapeHtml(href))
  expect((await person.get(login)).listed).toEqual([PROVIDER])
  for (const { location } of [await person.get(oidc), await person.choose(login, PROVIDER)]) {
    expect(location).toContain(`${url}/demo/service?`)
    const { text } = await person.get(location.replace(url, ''))
    expect(text).toContain('Research Wiki')
    expect(text).toContain(PROVIDER)
  }
}
