import { describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { ODD_ID } from '../support/federation.mjs'
import { idOf, numbered } from '../support/metadata.mjs'
import { answerIn, ds, expectRefusal, RUNTIMES } from './common.mjs'

const [A, B] = ['alpha', 'beta'].map(idOf)
const remembered = async (person, slug = 'plain') =>
  (await person.get(ds(slug))).under('Used before')

describe.each(RUNTIMES)('remembered choices on %s', (_, url) => {
  test('the last choice at this service comes first', async () => {
    const person = visitor(url)
    await person.choose(ds('plain'), A)
    await person.choose(ds('library'), B)
    expect(await remembered(person, 'plain')).toEqual([A, B])
    expect(await remembered(person, 'library')).toEqual([B, A])
  })

  test('of six choices the five newest stay, once each, in a small private cookie', async () => {
    const person = visitor(url)
    const ids = [...numbered('filler', 5).map(idOf), ODD_ID]
    for (const id of ids) await person.choose(ds('plain'), id)
    const { headers } = await person.choose(ds('plain'), ids[3])
    expect(await remembered(person)).toEqual([ids[3], ids[5], ids[4], ids[2], ids[1]])
    expect(headers.get('set-cookie')).toMatch(/^idp_picker=[\w.-]{1,200}; .*HttpOnly; SameSite=Lax/)
  })

  test('remembering can be declined', async () => {
    const person = visitor(url)
    expect(answerIn(await person.post(ds('plain'), { idp: A }))).toBe(A)
    expect(person.jar.size).toBe(0)
  })

  test('one entry can be removed, and the page says so', async () => {
    const person = visitor(url)
    for (const id of [A, B]) await person.choose(ds('plain'), id)
    const { location } = await person.post(ds('plain'), { forget: A, remember: 'on' })
    const page = await person.get(location)
    expect(page.text).toContain('Removed: Alpha University')
    expect([page.under('Used before'), await remembered(person)]).toEqual([[B], [B]])
  })

  test('undoing a removal gives the same cookie again, also if it was posted twice', async () => {
    const person = visitor(url)
    await person.choose(ds('library'), A, { always: 'here' })
    await person.choose(ds('plain'), B)
    const before = new Map(person.jar)
    for (const fields of [{ forget: A }, { forget: A }, { restore: A }])
      await person.post(ds('plain'), fields)
    expect(person.jar).toEqual(before)
  })

  test('/forget leaves no removal to undo', async () => {
    const person = visitor(url)
    await person.choose(ds('plain'), A)
    await person.post(ds('plain'), { forget: A })
    await person.get('/forget')
    expect([...person.jar.keys()]).not.toContain('idp_picker_undo')
  })

  test.each([
    [ds('plain'), { forget: A }],
    [ds('plain'), { restore: A }],
    [ds('plain'), { ask: 'on' }],
    [ds('plain'), { q: 'alpha' }],
    ['/forget', {}],
    ['/forget?always', {}],
  ])('a POST to %s with %j ends in a redirect to a page', async (path, fields) => {
    const person = visitor(url)
    const { status, location } = await person.post(path, fields)
    expect(status).toBe(303)
    expect((await person.get(location)).status).toBe(200)
  })

  test('"always" skips the picker until /forget', async () => {
    const person = visitor(url)
    await person.choose(ds('plain'), A, { always: 'on' })
    expect(answerIn(await person.get(ds('library')))).toBe(A)
    expect((await person.get('/login')).location).toMatch(/^https:\/\/alpha\.example/)
    expect((await person.get(ds('library', { q: '' }))).status).toBe(200)
    expect((await person.get('/forget')).text).toContain('have been forgotten')
    expect(await remembered(person)).toEqual([])
  })

  test('another site cannot choose, remove or forget for the visitor', async () => {
    const person = visitor(url)
    await person.choose(ds('plain'), A)
    for (const headers of [
      { 'sec-fetch-site': 'cross-site' },
      { origin: 'https://evil.example' },
    ]) {
      expectRefusal(
        await person.post(ds('plain'), { idp: B, always: 'on' }, headers),
        'cross-site',
        403,
      )
      expectRefusal(await person.post('/forget', {}, headers), 'cross-site', 403)
    }
    expect((await person.get('/forget', { 'sec-fetch-site': 'cross-site' })).html).toContain(
      '<form',
    )
    await person.get(ds('plain', { idpentityid: B, remember: '1' }))
    expect(await remembered(person)).toEqual([A])
  })

  test.each([
    ['_saml_idp', [B, A].map((id) => encodeURIComponent(btoa(id))).join('+'), [A, B]],
    ['_saml_idp', encodeURIComponent(`${btoa(B)} ${btoa(ODD_ID)}`), [ODD_ID, B]],
    ['idpdisco_saml_lastidp', encodeURIComponent(A), [A]],
    ['idpdisco_poweridpdisco_lastidp', encodeURIComponent(B), [B]],
  ])('a choice in %s is kept, and stays forgotten once it is', async (name, value, expected) => {
    const person = visitor(url)
    person.jar.set(name, value)
    expect(await remembered(person)).toEqual(expected)
    await person.get('/forget')
    person.jar.set(name, value)
    expect(await remembered(person)).toEqual([])
  })

  test('SimpleSAMLphp\'s "remember my choice" still skips the picker', async () => {
    const person = visitor(url)
    person.jar.set('idpdisco_saml_lastidp', A).set('idpdisco_saml_remember', '1')
    expect(answerIn(await person.get(ds('library')))).toBe(A)
  })

  test('a remembered IdP that is hidden or expired is neither shown nor returned', async () => {
    const person = visitor(url)
    person.jar.set(
      '_saml_idp',
      encodeURIComponent(`${btoa(idOf('secret'))} ${btoa(idOf('bygone'))}`),
    )
    expect(await remembered(person)).toEqual([])
    expect(answerIn(await person.get(ds('plain', { isPassive: 'true' })))).toBeNull()
  })
})

describe.each(RUNTIMES)('suggestions on %s', (runtime, url) => {
  const from = (address) =>
    visitor(url, { [runtime === 'Node' ? 'x-forwarded-for' : 'cf-connecting-ip']: address })

  test.each([
    ['192.0.2.77', [A]],
    ['2001:db8:1::5', [B]],
    ['198.51.100.1', []],
  ])('a visitor at %s is suggested %j, and never sent there', async (address, expected) => {
    const page = await from(address).get(ds('plain'))
    expect(page.under('Suggestions')).toEqual(expected)
    expect(page.text.includes('On your network')).toBe(expected.length > 0)
    expect(answerIn(await from(address).get(ds('plain', { isPassive: 'true' })))).toBeNull()
  })

  test('pinned IdPs that are on offer stand under their own heading, and search covers all', async () => {
    const page = await visitor(url).get(ds('pinning', { q: 'vienna' }))
    expect(page.under('Recommended by this service')).toEqual([idOf('delta'), idOf('oslo')])
    expect(page.listed).toEqual([idOf('vienna')])
  })
})
