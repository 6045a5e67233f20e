// Who is on offer, until when, and in which order.
import { describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import {
  aggregate,
  CATEGORY,
  HIDE,
  idOf,
  idpXml,
  phpFile,
  spOf,
  spXml,
} from '../support/metadata.mjs'
import { authnRequest, redirectQuery } from '../support/saml.mjs'

const NOW = '2024-01-01T00:00:00Z'
const JUST_AFTER = '2024-01-01T00:00:00.001Z'
const PAST = '2023-01-01T00:00:00Z'
const FUTURE = '2025-01-01T00:00:00Z'

const siteOf = (entities, settings) => appOf([aggregate(entities)], { now: NOW, ...settings })
const ids = (...slugs) => slugs.map(idOf)
const sp = spOf('library')
const login = (params) => withQuery('/login', { sp, ...params })

describe('the offer', async () => {
  const app = await siteOf(
    [
      idpXml('alder'),
      idpXml('birch'),
      idpXml('excluded'),
      idpXml('hidden', { attributes: { [CATEGORY]: HIDE } }),
      idpXml('expired', { validUntil: PAST }),
      idpXml('withdrawn', { attributes: { [CATEGORY]: HIDE }, validUntil: PAST }),
      idpXml('ancient', { bindings: ['shibboleth'] }),
      spXml('library'),
    ],
    { services: { [sp]: { exclude: { entityID: ids('excluded') }, pinned: ids('hidden') } } },
  )

  test('is what the page lists and what the search counts', async () => {
    const page = await visitor(app).get(login())
    expect(page.listed).toEqual(ids('alder', 'birch'))
    expect(page.html).not.toContain(idOf('hidden'))
    expect((await visitor(app).ask('', { sp })).total).toBe(2)
  })

  test.each([
    ['excluded', 'idp-not-offered'],
    ['hidden', 'idp-not-offered'],
    ['ancient', 'idp-not-offered'],
    ['withdrawn', 'idp-not-offered'],
    ['expired', 'idp-expired'],
  ])('keeps the %s IdP from being found, linked to or chosen', async (slug, code) => {
    const person = visitor(app)
    expect(await person.search(slug, { sp })).not.toContain(idOf(slug))
    expect(await person.search(idOf(slug), { sp })).not.toContain(idOf(slug))
    expect((await person.get(login({ idpentityid: idOf(slug) }))).status).toBe(200)
    expect((await person.choose(login(), idOf(slug))).code).toBe(code)
  })

  test('lets a hint reach a hidden IdP, and no other that is off offer', async () => {
    const hint = (slug) => visitor(app).get(login({ idphint: idOf(slug) }))
    expect((await hint('hidden')).location).toMatch(/^https:\/\/hidden\.example\//)
    for (const slug of ['excluded', 'expired', 'ancient']) {
      expect((await hint(slug)).status).toBe(200)
    }
  })

  test('leaves the choice between two hints to the visitor', async () => {
    const page = await visitor(app).get(login({ idphint: ids('alder', 'birch').join() }))
    expect(page.listed).toEqual(ids('alder', 'birch'))
  })

  test('does not bring back a hidden IdP that was once reached by a hint', async () => {
    const person = visitor(app)
    await person.choose(login({ idphint: idOf('hidden') }), idOf('hidden'))
    expect(person.jar.size).toBe(1)
    expect((await person.get(login())).html).not.toContain(idOf('hidden'))
  })

  test('names an excluded IdP as unavailable, but never a hidden or expired one', async () => {
    const named = async (q) => (await visitor(app).ask(q, { sp })).unavailable?.entityID
    expect(await named(idOf('excluded'))).toBe(idOf('excluded'))
    for (const query of ['hidden', 'expired', ...ids('hidden', 'expired')]) {
      expect(await named(query), query).toBeUndefined()
    }
  })

  test('is narrowed by an IDPList, and never widened', async () => {
    const idpList = ids('alder', 'excluded')
    const inUrl = login({ 'IDPList[0]': idpList[0], 'IDPList[1]': idpList[1] })
    for (const path of [inUrl, `/sso?${redirectQuery(authnRequest({ idpList }))}`]) {
      const choose = (slug) => visitor(app).choose(path, idOf(slug))
      expect((await choose('alder')).location).toMatch(/^https:\/\/alder\.example\//)
      expect((await choose('birch')).code).toBe('idp-not-offered')
      expect((await choose('excluded')).code).toBe('idp-not-offered')
    }
  })

  test('holds against a choice that was remembered elsewhere', async () => {
    const path = withQuery('/ds', {
      entityID: sp,
      return: 'https://library.example/',
      isPassive: 'true',
    })
    const answerAfter = async (slug) => {
      const person = visitor(app)
      await person.choose('/login', idOf(slug))
      return new URL((await person.get(path)).location).searchParams.get('entityID')
    }
    expect([await answerAfter('alder'), await answerAfter('excluded')]).toEqual([
      idOf('alder'),
      null,
    ])
  })
})

test("only an IdP on offer is suggested for the visitor's network", async () => {
  const hints = { IPHint: '192.0.2.0/24' }
  const idps = [idpXml('shown', { hints }), idpXml('expired', { hints, validUntil: PAST })]
  const app = await appOf([aggregate(idps)], {}, { peerAddress: () => '192.0.2.1' })
  expect((await visitor(app).get('/login')).under('Suggestions')).toEqual(ids('shown'))
})

describe("a service's filter", () => {
  const authority = 'https://federation.example/'
  const attributes = { [CATEGORY]: 'urn:research' }
  const entities = [
    idpXml('both', { authority, attributes }),
    idpXml('member', { authority }),
    idpXml('neither'),
    idpXml('research', { attributes }),
  ]
  const members = { registrationAuthority: [authority] }
  test.each([
    [{ include: { entityID: ids('neither') } }, ['neither']],
    [{ include: { ...members, entityCategory: ['urn:research'] } }, ['both']],
    [{ include: { entityID: ids('member', 'research') }, exclude: members }, ['research']],
    [{ include: { registrationAuthority: ['https://federation.example'] } }, []],
  ])('%j leaves %j', async (filter, slugs) => {
    const app = await siteOf(entities, { services: { [sp]: filter } })
    expect(await visitor(app).search('', { sp })).toEqual(ids(...slugs))
  })

  test('names whole entityIDs', async () => {
    const [short, long] = [idOf('a'), `${idOf('a')}2`]
    const filter = { include: { entityID: [long] }, exclude: { entityID: [short] } }
    const idps = [idpXml('a'), idpXml('b', { entityID: long })]
    const app = await siteOf(idps, { services: { [sp]: filter } })
    expect(await visitor(app).search('', { sp })).toEqual([long])
  })

  test('in its metadata holds together with the one in the settings', async () => {
    const content = phpFile({
      [sp]: {
        AssertionConsumerService: 'https://library.example/acs',
        'discopower.filter': { 'entities.exclude': ids('neither') },
      },
    })
    const sources = [aggregate(entities), { name: 'saml20-sp-remote.php', content }]
    const app = await appOf(sources, { services: { [sp]: { exclude: members } } })
    expect(await visitor(app).search('', { sp })).toEqual(ids('research'))
  })
})

describe('expiry', () => {
  const group = (validUntil, ...members) =>
    `<EntitiesDescriptor${validUntil ? ` validUntil="${validUntil}"` : ''}>${members.join('')}</EntitiesDescriptor>`
  const offered = async (...entities) => visitor(await siteOf(entities)).search('')

  test('of an outer group holds for all that is inside it, and for nothing after it', async () => {
    const outer = group(
      PAST,
      group(undefined, idpXml('undated')),
      group(FUTURE, idpXml('later')),
      idpXml('own', { validUntil: FUTURE }),
    )
    expect(await offered(outer, idpXml('after'))).toEqual(ids('after'))
  })

  test('of an inner group or an entity holds under a later one', async () => {
    const early = [group(PAST, idpXml('inner')), idpXml('own', { validUntil: PAST })]
    expect(await offered(group(FUTURE, ...early, idpXml('valid')))).toEqual(ids('valid'))
  })

  test('comes at the very moment named, in its own time zone', async () => {
    const dates = { now: NOW, soon: JUST_AFTER, zoned: '2024-01-01T00:30:00+01:00' }
    const idps = Object.entries(dates).map(([slug, validUntil]) => idpXml(slug, { validUntil }))
    expect(await offered(...idps)).toEqual(ids('soon'))
  })

  test('that cannot be read does not keep an IdP for ever', async () => {
    expect(await offered(idpXml('a'), idpXml('b', { validUntil: 'next year' }))).toEqual(ids('a'))
  })

  test('of a whole source refuses the source', async () => {
    const until = (validUntil) => appOf([aggregate([idpXml('a')], { validUntil })])
    await expect(until(NOW)).rejects.toMatchObject({ code: 'source-expired' })
    expect(await visitor(await until(JUST_AFTER)).search('')).toEqual(ids('a'))
  })

  test.each([
    ['/login', login()],
    ['/ds', withQuery('/ds', { entityID: sp, return: 'https://library.example/' })],
    ['/wayf', withQuery('/wayf', { providerId: sp, shire: 'https://library.example/acs/post' })],
    ['/sso', `/sso?${redirectQuery(authnRequest())}`],
  ])('of a service closes %s', async (_, path) => {
    const idps = ['a', 'b'].map((slug) => idpXml(slug, { bindings: ['redirect', 'shibboleth'] }))
    const until = async (validUntil) =>
      visitor(await siteOf([...idps, spXml('library', { validUntil })]))
    expect((await (await until(JUST_AFTER)).get(path)).listed).toEqual(ids('a', 'b'))
    const late = await until(NOW)
    expect((await late.get(path)).code).toBe('service-expired')
    expect((await late.choose(path, idOf('a'))).code).toBe('service-expired')
  })
})

// Each twin would come first if it were not known for one: by the alphabet, or by a shorter name.
describe("an organisation's main IdP comes before its twin", () => {
  const scope = 'rowan.example'
  test.each([
    ['entityID', { entityID: 'https://a.example/test/idp', name: 'Rowan College East' }],
    ['name', { name: 'Rowan College Alumni' }],
  ])('that is marked by its %s', async (_, twin) => {
    const main = idpXml('z', { name: 'Rowan College West', scope })
    const person = visitor(await siteOf([idpXml('a', { scope, ...twin }), main]))
    for (const query of ['rowan college', `someone@${scope}`]) {
      expect(await person.search(query), query).toEqual([idOf('z'), twin.entityID ?? idOf('a')])
    }
  })
})
