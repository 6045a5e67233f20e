import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { ODD_ID, SORTED } from '../support/federation.mjs'
import { idOf, spOf } from '../support/metadata.mjs'
import { answerIn, ds, expectRefusal, RUNTIMES } from './common.mjs'

const [A, B, C] = ['alpha', 'beta', 'delta'].map(idOf)

describe.each(RUNTIMES)('/ds on %s', (_, url) => {
  const get = (path) => visitor(url).get(path)
  const choose = (path, idp) => visitor(url).choose(path, idp)

  test('a choice returns to the service, and the bytes of its query are kept', async () => {
    const back = 'https://library.example/ds/first?SAMLDS=1&t=ss%3amem%3A1+%7E&&x'
    const path = ds('library', { return: back, returnIDParam: 'idp entity' })
    const page = await get(path)
    expect(page.action).toBe(path)
    const reply = await choose(page.action, A)
    expect(reply.status).toBe(303)
    expect(reply.location).toBe(`${back}&idp%20entity=${encodeURIComponent(A)}`)
  })

  test('a slash after the route changes nothing', async () => {
    expect(answerIn(await choose(ds('library').replace('/ds?', '/ds/?'), A))).toBe(A)
  })

  test('an entityID with markup and a query in it arrives whole, before any fragment', async () => {
    const reply = await choose(ds('plain', { return: 'https://plain.example/é#top' }), ODD_ID)
    expect(answerIn(reply)).toBe(ODD_ID)
    expect(reply.location).toMatch(/^https:\/\/plain\.example\/%C3%A9\?entityID=[^#]+#top$/)
  })

  test('with no return, the choice goes to the default DiscoveryResponse', async () => {
    const { location } = await choose(withQuery('/ds', { entityID: spOf('library') }), A)
    expect(location).toMatch(/^https:\/\/library\.example\/ds\/second\?entityID=/)
    expectRefusal(await get(withQuery('/ds', { entityID: spOf('plain') })), 'no-return')
  })

  test.each([
    'https://library.example/other',
    'https://library.example/ds/first/more',
    'https://library.example/ds/first/../../x',
    'https://library.example.evil.example/ds/first',
    'https://library.example@evil.example/ds/first',
    'https://evil.example\\@library.example/ds/first',
    'https://library.example:444/ds/first',
    'http://library.example/ds/first',
    'https://library.example/ds/first?a\r\nSet-Cookie: b',
    'https://library.example/ds/first?entityID=taken',
    '//library.example/ds/first',
    'javascript:alert(1)',
  ])('return %j is refused, passive or not', async (address) => {
    expectRefusal(await get(ds('library', { return: address })), 'bad-return')
    expectRefusal(await get(ds('library', { return: address, isPassive: 'true' })), 'bad-return')
    expectRefusal(await choose(ds('library', { return: address }), A), 'bad-return')
  })

  test('a service with no DiscoveryResponse is held to the origin of its ACS, and told so', async () => {
    expect((await get(ds('plain'))).status).toBe(200)
    const refused = await get(ds('plain', { return: 'https://other.example/' }))
    expectRefusal(refused, 'bad-return')
    expect(refused.text).toMatch(/there is none.*AssertionConsumerService.*--trust-origin/)
  })

  test("SimpleSAMLphp 2.4's short return is accepted, and nothing else near it", async () => {
    const short = 'https://ssp.example/module.php/saml/sp/discoResponse'
    const reply = await choose(ds('ssp', { return: `${short}?AuthID=x` }), A)
    expect(reply.location).toBe(`${short}?AuthID=x&entityID=${encodeURIComponent(A)}`)
    for (const other of [
      short.replace('ssp.', 'evil.'),
      `${short}/x`,
      short.replace('/discoResponse', ''),
    ]) {
      expectRefusal(await get(ds('ssp', { return: other })), 'bad-return')
    }
    expectRefusal(await get(withQuery('/ds', { entityID: spOf('ssp') })), 'no-return')
  })

  test('a made-up service gets an error that does not show its text', async () => {
    for (const isPassive of ['false', 'true']) {
      const reply = await get(
        withQuery('/ds', {
          entityID: 'made up title',
          return: 'https://other.example/',
          isPassive,
        }),
      )
      expectRefusal(reply, 'unknown-service')
      expect(reply.html).not.toContain('made up')
    }
  })

  test('a trusted origin serves a service with no metadata, which is named by its host', async () => {
    const path = withQuery('/ds', { entityID: 'Your Bank', return: 'https://trusted.example/x' })
    expect((await get(path)).text).toContain('continue to trusted.example')
    expect(answerIn(await choose(path, A))).toBe(A)
  })

  test('what has expired is called expired, and what is hidden is not given away', async () => {
    expectRefusal(await get(ds('closed')), 'service-expired')
    expectRefusal(await choose(ds('plain'), idOf('bygone')), 'idp-expired')
    expectRefusal(await choose(ds('plain'), idOf('secret')), 'idp-not-offered')
    expectRefusal(await choose(ds('plain'), idOf('nobody')), 'idp-not-offered')
  })

  test('a passive request is a plain redirect, with an IdP only if one is remembered', async () => {
    const person = visitor(url)
    const passive = ds('plain', { isPassive: 'true' })
    expect((await person.get(passive)).location).toBe('https://plain.example/back')
    await person.choose(ds('plain'), B)
    expect(answerIn(await person.get(passive))).toBe(B)
    expect((await person.get(ds('plain', { isPassive: 'false' }))).status).toBe(200)
  })

  test('both spellings of the policy are taken, and another yields no IdP', async () => {
    const policy = (name) => `urn:oasis:names:tc:SAML:profiles:SSO:${name}-protocol:single`
    for (const name of ['idp-discovery', 'idpdiscovery']) {
      expect((await get(ds('plain', { policy: policy(name) }))).status).toBe(200)
    }
    expectRefusal(await get(ds('plain', { policy: 'urn:other' })), 'bad-policy')
    const passive = await get(ds('plain', { policy: 'urn:other', isPassive: 'true', idphint: A }))
    expect(passive.location).toBe('https://plain.example/back')
  })

  test.each([`IDPList%5B0%5D=${A}&IDPList%5B1%5D=${B}`, `IDPList[]=${A}&IDPList[]=${B}`])(
    'an IdP outside %s is never returned',
    async (list) => {
      const person = visitor(url)
      const path = `${ds('plain')}&${list}`
      await person.choose(ds('plain'), C, { always: 'on' })
      const page = await person.get(path)
      expect([page.listed, page.under('Used before')]).toEqual([[A, B], []])
      expectRefusal(await person.choose(path, C), 'idp-not-offered')
      expect(answerIn(await person.get(`${path}&isPassive=true`))).toBeNull()
      expect((await person.get(`${path}&idphint=${C}&idpentityid=${C}`)).status).toBe(200)
    },
  )

  test('an IDPList that names nobody known offers nobody', async () => {
    const page = await get(ds('plain', { 'IDPList[]': idOf('nobody') }))
    expect(page.listed).toEqual([])
    expect(page.text).toContain('No organisation is available')
  })

  test("SimpleSAMLphp's dialect works at its old URL", async () => {
    const old = (more) => ds('plain', more).replace('/ds', '/simplesaml/module.php/saml/disco.php')
    expect((await get(old({ language: 'de' }))).html).toContain('<html lang="de"')
    for (const choice of [{ idpentityid: A }, { IdPentityID: A }, { [`idp_${A}`]: 'Select' }]) {
      expect(answerIn(await get(old(choice)))).toBe(A)
    }
  })

  test('a hint goes straight on, even to a hidden IdP; several narrow the list', async () => {
    for (const name of ['idphint', 'aarc_idp_hint']) {
      for (const id of [idOf('secret'), ODD_ID])
        expect(answerIn(await get(ds('plain', { [name]: id })))).toBe(id)
    }
    expect(answerIn(await get(ds('plain', { idphint: `${A}?idphint=${B}` })))).toBe(A)
    expect(
      (await get(ds('plain', { idphint: [A, B].map(encodeURIComponent).join() }))).listed,
    ).toEqual([A, B])
    expect((await get(ds('plain', { idphint: idOf('bygone') }))).status).toBe(200)
    expect((await get(ds('plain', { idpentityid: idOf('secret') }))).status).toBe(200)
  })

  test('with exactly one IdP on offer it goes straight on', async () => {
    expect(answerIn(await get(ds('research')))).toBe(A)
    expect(answerIn(await get(ds('assured')))).toBe(C)
    expect(answerIn(await get(ds('plain', { 'IDPList[0]': B })))).toBe(B)
  })

  test.each([
    ['a registration authority', 'dutch', {}, ['alpha', 'delta']],
    ['tags and entityIDs', 'tagged', {}, ['beta', 'oslo']],
    ['IDPList in its metadata', 'listed', {}, Object.keys(SORTED)],
    ['discopower.filter', 'power', {}, ['beta', 'oslo']],
    ['a selection profile', 'library', { trustProfile: 'dutch' }, ['alpha', 'delta']],
  ])(
    'a service limited by %s lists, finds and accepts only those',
    async (_, slug, more, slugs) => {
      const path = ds(slug, more)
      const params = Object.fromEntries(new URL(path, url).searchParams)
      expect((await get(path)).listed.toSorted()).toEqual(slugs.map(idOf).sort())
      expect(await visitor(url).search('vienna', params)).toEqual([])
      expect(await visitor(url).search(slugs[0], params)).toEqual([idOf(slugs[0])])
      expectRefusal(await choose(path, idOf('vienna')), 'idp-not-offered')
    },
  )

  test('a profile that is unknown or not strict hides nobody', async () => {
    for (const trustProfile of ['lax', 'nonesuch', 'constructor']) {
      expect(answerIn(await choose(ds('library', { trustProfile }), B))).toBe(B)
    }
  })

  test('an IdP with no endpoint is on offer for /ds only', async () => {
    expect(answerIn(await choose(ds('plain'), idOf('feedonly')))).toBe(idOf('feedonly'))
    expectRefusal(await choose('/login', idOf('feedonly')), 'idp-not-offered')
    expect(await visitor(url).search('feed only', { flow: 'login' })).toEqual([])
    expect(await visitor(url).search('feed only')).toEqual([idOf('feedonly')])
  })

  test('no input leads to an unverified address, or to an IdP that is not on offer', async () => {
    const noise = fc.constantFrom(
      '',
      '',
      '',
      '',
      '@',
      '\\',
      '/',
      '//',
      '.',
      ':',
      '#',
      '?',
      '%2f',
      '\t',
      '\n',
      ' ',
      '。',
      '..',
    )
    const host = fc.constantFrom('dutch.example', 'dutch.example', 'DUTCH.example', 'evil.example')
    const scheme = fc.constantFrom(
      'https://',
      'https://',
      'https://',
      'http://',
      'https:',
      '//',
      '',
      'javascript:',
    )
    const address = fc
      .tuple(scheme, noise, host, noise, fc.option(host, { nil: '', freq: 2 }), noise)
      .map((p) => p.join(''))
    const often = fc.oneof(address, fc.constant('https://dutch.example/back'))
    const idp = fc.constantFrom(A, C, A, C, B, idOf('secret'), idOf('bygone'), '', 'constructor')
    const params = fc.record(
      {
        return: often,
        target: often,
        isPassive: fc.constant('true'),
        idphint: idp,
        idpentityid: idp,
        'IDPList[]': idp,
        returnIDParam: fc.string(),
      },
      { requiredKeys: ['return'] },
    )
    let redirects = 0
    const property = fc.asyncProperty(
      fc.constantFrom('/ds', '/login', '/'),
      params,
      fc.option(idp),
      idp,
      async (route, given, choice, saved) => {
        const person = visitor(url)
        person.jar.set('_saml_idp', encodeURIComponent(btoa(saved)))
        const path = withQuery(route, { entityID: spOf('dutch'), sp: spOf('dutch'), ...given })
        const { status, location } = await (choice === null
          ? person.get(path)
          : person.choose(path, choice))
        expect(status).toBeLessThan(500)
        if (!location) return
        redirects++
        const { origin, searchParams } = new URL(location)
        if (route === '/login') {
          expect(['https://alpha.example', 'https://delta.example']).toContain(origin)
          const afterLogin = URL.parse(
            searchParams.get('RelayState') ?? '',
            'https://dutch.example/',
          )
          expect(afterLogin.origin).toBe('https://dutch.example')
        } else {
          expect(origin).toBe('https://dutch.example')
          expect([A, C, null]).toContain(searchParams.get(given.returnIDParam || 'entityID'))
        }
      },
    )
    await fc.assert(property, { seed: 6, numRuns: 600 })
    expect(redirects).toBeGreaterThan(50)
  })
})
