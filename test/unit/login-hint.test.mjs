// /login passes an e-mail address on to the IdPs that the operator has named.
import { beforeAll, describe, expect, test } from 'vitest'
import { loadKeys } from '../../src/protocols/saml2-sso/keys.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, spOf, spXml } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { redirectIsSigned } from '../support/saml.mjs'
import { makeKey, xmlsecVerifies } from '../support/signing.mjs'

const FEED = aggregate([
  idpXml('alder', { scope: 'alder.example' }),
  idpXml('birch', { scope: 'birch.example', bindings: ['post'] }),
  idpXml('cedar', { scope: 'cedar.example' }),
  idpXml('dogwood', { scope: 'dogwood.example', bindings: ['post'] }),
  spXml('wiki', { responses: [{ path: '/back' }] }),
])
const SETTINGS = {
  sp: spOf('wiki'),
  idps: {
    [idOf('alder')]: { forwardLoginHint: true, members: [{ name: 'Town of Appleton' }] },
    [idOf('birch')]: { forwardLoginHint: true },
  },
  services: { [spOf('wiki')]: { signRequests: true } },
}
const ELSEWHERE = 'pat.private@elsewhere.example'
const login = (login_hint, more) => withQuery('/login', { login_hint, ...more })
const hintIn = ({ location }) => new URL(location).searchParams.get('login_hint')

let app
let key
beforeAll(async () => {
  key = makeKey()
  app = await appOf([FEED], SETTINGS, { keys: loadKeys(parseSettings(SETTINGS), () => key.key) })
})

describe('a hint that skips the page', () => {
  test('goes on by HTTP-Redirect, outside the signature', async () => {
    const sent = await visitor(app).get(login('pat+a&b=c@alder.example'))
    expect(hintIn(sent)).toBe('pat+a&b=c@alder.example')
    expect(redirectIsSigned(sent.location, key)).toBe(true)
  })

  test('goes on by HTTP-POST, as text in a field of its own', async () => {
    const sent = await visitor(app).get(login('"><b>@birch.example'))
    expect(sent.action).toBe('https://birch.example/post')
    expect(sent.fields.login_hint).toBe('"><b>@birch.example')
    expect(sent.html).not.toContain('<b>')
  })

  test.skipIf(!HAS.xmlsec)('leaves the signature of a posted request whole', async () => {
    const { fields } = await visitor(app).get(login('pat@birch.example'))
    expect(xmlsecVerifies(Buffer.from(fields.SAMLRequest, 'base64'), key)).toBe(true)
  })

  test('does not go to an IdP without the setting, by either binding', async () => {
    expect(hintIn(await visitor(app).get(login('pat@cedar.example')))).toBeNull()
    const { fields } = await visitor(app).get(login('pat@dogwood.example'))
    expect(Object.keys(fields)).toEqual(['SAMLRequest'])
  })

  test('does not go back to a service from /ds', async () => {
    const path = withQuery('/ds', { entityID: spOf('wiki'), login_hint: 'pat@alder.example' })
    expect(hintIn(await visitor(app).get(path))).toBeNull()
  })
})

describe('when the visitor chooses', () => {
  async function choose(idp) {
    const user = visitor(app)
    return user.choose((await user.get(login(ELSEWHERE))).action, idp)
  }

  test('the address goes on by either binding', async () => {
    expect(hintIn(await choose(idOf('alder')))).toBe(ELSEWHERE)
    expect((await choose(idOf('birch'))).fields.login_hint).toBe(ELSEWHERE)
  })

  test("it goes to a member's IdP", async () => {
    const [{ row }] = (await visitor(app).ask('Appleton')).results
    expect(hintIn(await choose(row))).toBe(ELSEWHERE)
  })

  test('it does not go to an IdP without the setting', async () => {
    expect(hintIn(await choose(idOf('cedar')))).toBeNull()
  })

  test('a search without JavaScript loses it, and the bare domain is not passed on', async () => {
    const user = visitor(app)
    const { location } = await user.post(login(ELSEWHERE), { q: 'alder', remember: 'on' })
    expect(location).not.toContain('pat.private')
    expect(hintIn(await user.choose(location, idOf('alder')))).toBeNull()
  })
})

test.each([
  ['a user name', 'pat'],
  ['a line break', 'pat\r\nx@alder.example'],
  ['more than 254 characters', `${'p'.repeat(241)}@alder.example`],
  ['an address with hints=off', 'pat@alder.example', { hints: 'off' }],
])('%s is not passed on', async (_, hint, more) => {
  expect(hintIn(await visitor(app).choose(login(hint, more), idOf('alder')))).toBeNull()
})
