// "Always use this one", ForceAuthn, /forget, and remembered IdPs that have gone.
import { createHash } from 'node:crypto'
import { deflateRawSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { samlIn, visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { idOf, phpIdps, spOf } from '../support/metadata.mjs'
import { authnRequest } from '../support/saml.mjs'
import { answerIn, ds, expectRefusal, RUNTIMES } from './common.mjs'

const [A, B] = ['alpha', 'beta'].map(idOf)
const keyOf = (id) => createHash('sha1').update(id).digest('hex').slice(0, 20)
const used = (page) => page.under('Used before')

describe.each(RUNTIMES)('on %s', (_, url) => {
  async function withAlways(slug, idp = A, always = 'here') {
    const person = visitor(url)
    await person.choose(ds(slug), idp, { always })
    return person
  }

  test('always=here holds at that service alone, and each service has its own', async () => {
    const person = await withAlways('library')
    expect(answerIn(await person.get(ds('library')))).toBe(A)
    expect(used(await person.get(ds('pinning')))).toEqual([A])
    await person.choose(ds('pinning'), B, { always: 'here' })
    const answers = [await person.get(ds('library')), await person.get(ds('pinning'))]
    expect(answers.map(answerIn)).toEqual([A, B])
  })

  test('a cookie of format 1 still means every service, and a service’s own choice comes first', async () => {
    const person = visitor(url)
    person.jar.set('idp_picker', `1.${keyOf(A)}-a`)
    await person.choose(ds('pinning'), B, { always: 'here' })
    const answers = [await person.get(ds('library')), await person.get(ds('pinning'))]
    expect(answers.map(answerIn)).toEqual([A, B])
  })

  test('the box for it waits for the return visit, and a form of an earlier release ends it when it is unticked', async () => {
    expect((await visitor(url).get(ds('library'))).html).not.toContain('name="always"')
    const person = await withAlways('library')
    const { text } = await person.get(ds('library', { q: '' }))
    expect(text).toContain('You always use Alpha University for this service')
    await person.choose(ds('library'), A)
    expect(used(await person.get(ds('library')))).toEqual([A])
  })

  test.each([
    ['here', { idp: B, always: 'here' }, A],
    ['here', { idp: B, always: 'here', remember: 'on' }, undefined],
    ['here', { idp: A, always: 'here', remember: 'on' }, A],
    ['here', { idp: A }, undefined],
    ['on', { idp: B, remember: 'on' }, undefined],
  ])(
    'in a form of an earlier release, the box for always=%s is about the IdP above it alone: %j',
    async (always, fields, next) => {
      const person = await withAlways('library', A, always)
      const page = await person.get(ds('library', { q: '' }))
      await person.post(page.action, { standing: A, ...fields })
      const after = await person.get(ds('library'))
      expect(after.location ? answerIn(after) : undefined).toBe(next)
    },
  )

  test('the page names an "always" for every service, though another was last chosen here', async () => {
    const person = await withAlways('library', A, 'on')
    await person.choose(ds('library'), B)
    expect((await person.get(ds('library', { q: '' }))).text).toContain('You always use Alpha')
  })

  test('"Ask me each time" does not uncover an "always" for every service', async () => {
    const person = await withAlways('library', A, 'on')
    await person.choose(ds('library'), B, { always: 'here' })
    await person.post(ds('library'), { ask: 'on' })
    expect(used(await person.get(ds('library')))).toEqual([B, A])
  })

  test('the link that undoes it leaves other services alone', async () => {
    const person = await withAlways('library')
    await person.choose(ds('pinning'), B, { always: 'here' })
    await person.get(ds('library', { q: '', always: 'end' }))
    expect(used(await person.get(ds('library')))).toEqual([A, B])
    expect(answerIn(await person.get(ds('pinning')))).toBe(B)
  })

  test.each([{ 'sec-fetch-site': 'cross-site' }, { 'sec-purpose': 'prefetch' }])(
    'with %j, the links that undo it only offer a button',
    async (headers) => {
      const person = await withAlways('library')
      for (const path of [ds('library', { q: '', always: 'end' }), '/forget?always'])
        expect((await person.get(path, headers)).text).toContain('Ask me each time')
      expect(answerIn(await person.get(ds('library')))).toBe(A)
    },
  )

  test('/forget?always ends it and keeps the choice', async () => {
    const person = await withAlways('library')
    expect((await person.get('/forget?always')).text).toContain('no longer be skipped')
    expect(used(await person.get(ds('library')))).toEqual([A])
  })

  test('ForceAuthn shows the page with that IdP first, wherever it is asked for', async () => {
    const person = await withAlways('library', A, 'on')
    await person.choose(ds('pinning'), B)
    const xml = authnRequest({ issuer: spOf('library') }).replace(' ID=', ' ForceAuthn="1" ID=')
    for (const path of [
      withQuery('/sso', { SAMLRequest: deflateRawSync(xml).toString('base64') }),
      ds('plain'),
      `/login?sp=${spOf('plain')}`,
      '/login?forceAuthn=true',
      ds('library', { forceAuthn: 'true' }),
      ds('library', { return: 'https://library.example/ds/first?forceAuthn=1' }),
    ]) {
      expect(used(await person.get(path)), path).toEqual([A, B])
    }
    const { location } = await person.choose('/login?forceAuthn=true', A)
    expect(samlIn(location)).toContain('ForceAuthn="true"')
  })

  test('/forget sends the visitor back, but only to a verified address', async () => {
    const person = await withAlways('library')
    const forget = (back) => withQuery('/forget', { entityID: spOf('library'), return: back })
    expectRefusal(await person.get(forget('https://evil.example/')), 'bad-return')
    expect(answerIn(await person.get(ds('library')))).toBe(A)

    const back = 'https://library.example/ds/first?a=%20b'
    const from = (referer) => ({ 'sec-fetch-site': 'cross-site', referer })
    expect((await person.get(forget(back), from('https://evil.example/'))).html).toContain('<form')
    expect(answerIn(await person.get(ds('library')))).toBe(A)
    expect((await person.get(forget(back), from('https://library.example/'))).location).toBe(back)
    expect(used(await person.get(ds('library')))).toEqual([])
    expect((await person.post(forget(back), {})).location).toBe(back)
  })

  test.each([
    [
      'has left the federation',
      idOf('nobody'),
      'An organisation that you used before is no longer',
    ],
    ['is hidden', idOf('secret'), 'An organisation that you used before is no longer'],
    ['has expired', idOf('bygone'), 'which you used before, is not available here'],
  ])('a remembered IdP that %s gets one line, until the next choice', async (_, id, line) => {
    const person = visitor(url)
    person.jar.set('idp_picker', `1.${keyOf(id)}-a.${keyOf(B)}`)
    const page = await person.get(ds('library'))
    expect([page.text.split(line).length, used(page)]).toEqual([2, [B]])
    expect(page.html).not.toMatch(/Secret|secret\.example/)
    await person.choose(ds('library'), B)
    expect((await person.get(ds('library'))).text).not.toContain('you used before')
  })

  test('one that this service is not offered is named only if the visitor has no other', async () => {
    const person = await withAlways('library', B, 'on')
    expect((await person.get(ds('dutch'))).text).toMatch(
      /Beta Institute.{1,3}which you used before/,
    )
    await person.choose(ds('dutch'), A)
    expect((await person.get(ds('dutch'))).text).not.toContain('you used before')
    expect(answerIn(await person.get(ds('library')))).toBe(B)
  })

  test('an error page can be read in another language', async () => {
    const person = visitor(url)
    const path = ds('library', { return: 'https://evil.example/', lang: 'fr' })
    expect((await person.get(path)).html).toContain('<form class="languages" action="/language">')
    const from = async (referer) => (await person.get('/language?lang=de', { referer })).location
    const german = await person.get((await from(url + path)).replace(url, ''))
    expect([german.code, german.headers.get('content-language')]).toEqual(['bad-return', 'de'])
    expect(await from('https://evil.example/')).toBe('/?lang=de')
  })
})

test.each([
  [undefined, /Max-Age=31536000;/],
  [7, /Max-Age=604800;/],
  [0, /^(?!.*(Max-Age|Expires))/],
])('rememberDays = %s sets how long the cookies last', async (rememberDays, pattern) => {
  const person = visitor(await appOf([phpIdps(['alpha', 'beta'])], { rememberDays }))
  for (const { headers } of [await person.choose('/login', A), await person.get('/?lang=de')]) {
    expect(headers.get('set-cookie')).toMatch(pattern)
  }
})
