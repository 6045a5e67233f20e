import { beforeAll, describe, expect, test } from 'vitest'
import { visitor, withQuery } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, numbered, spOf, spXml } from '../support/metadata.mjs'

const IDPS = {
  zurich: { name: { de: 'Hochschule Zürichsee', en: 'Lake Zurich College' } },
  lodz: { name: { pl: 'Politechnika Łódzka' } },
  tromso: { name: { no: 'Høgskolen i Tromsø' } },
  giessen: { name: { de: 'Akademie Gießen' } },
  isik: { name: { tr: 'Işıkdere Üniversitesi' } },
  aozora: { name: { ja: '国立青空丘工業大学' } },
  hanbit: { name: { ko: '새벽별과학대학교' } },
  greek: { name: { el: 'Πανεπιστήμιο Κυανόπολης' } },
  cyrillic: { name: { uk: 'Яснодольський університет' } },
  arabic: { name: { ar: 'جامعة الأمل' } },
  bit: {
    name: 'Brightwater Institute of Technology',
    keywords: 'robotics+lab',
    scope: 'bwtech.example',
  },
  north: { name: 'North Western Observatory (NWOBS)' },
  sunderland: { name: 'Sunderland Conservatoire' },
  alder: { name: 'Alder University' },
  aldermoor: { name: 'Aldermoor University' },
  aldermoorart: { name: 'Aldermoor University of Art and Design' },
  aldermoortest: { name: 'Aldermoor University Test' },
  aldermoorhospital: { name: 'Aldermoor University Hospital' },
  urn: { entityID: 'urn:mace:federation:quill.edu', name: 'Feather School' },
  hinted: { name: 'Hinted School', hints: { DomainHint: 'mail-of-hinted.org' } },
  ...Object.fromEntries(
    numbered('tenant', 4).map((slug) => [slug, { entityID: `https://login.hosting.org/${slug}` }]),
  ),
}

describe('search', () => {
  let person
  beforeAll(async () => {
    const idps = Object.entries(IDPS).map(([slug, options]) => idpXml(slug, options))
    const services = { [spOf('a')]: { include: { entityID: [idOf('aldermoorhospital')] } } }
    person = visitor(await appOf([aggregate(idps)], { services }))
  })
  const first = async (q) => (await person.get(withQuery('/api/search', { q }))).json().results[0]

  test.each(
    Object.entries({
      zurich: [
        'zurichsee',
        'zuerichsee',
        'ZÜRICH',
        'college lake',
        'lak zur',
        'ｚｕｒｉｃｈ',
        'zu\u0308richsee',
      ],
      lodz: ['lodzka', 'litechnika'],
      tromso: ['tromso', 'tromsoe'],
      giessen: ['giessen'],
      isik: ['isikdere', 'IŞIKDERE'],
      aozora: ['空丘工', '青空'],
      hanbit: ['별과학'],
      greek: ['κυανοπολης', 'ΚΥΑΝΟΠΟΛΗΣ'],
      cyrillic: ['яснодол'],
      arabic: ['الامل', 'أمل'],
      bit: [
        'BIT',
        'b.i.t.',
        'bwtech',
        'robotics',
        'bright water',
        'brigthwater',
        'brightwatr university',
        'ann@cs.bwtech.example',
        'https://www.bwtech.example/a?b',
        '@bwte',
      ],
      north: ['nwobs', 'northwestern'],
      sunderland: ['sunderland university', 'sudnerland', 'conservatorie'],
      urn: ['a@quill.edu'],
      hinted: ['a@mail-of-hinted.org'],
    }).flatMap(([slug, queries]) => queries.map((query) => [query, slug])),
  )('%s puts %s first', async (query, slug) => {
    expect((await person.search(query))[0]).toBe(IDPS[slug].entityID ?? idOf(slug))
  })

  test('a whole word comes before a beginning, and the main IdP before its twins', async () => {
    expect((await person.search('alder')).slice(0, 2)).toEqual([idOf('alder'), idOf('aldermoor')])
    expect((await person.search('aldermoor university'))[0]).toBe(idOf('aldermoor'))
    expect((await person.search('aldermoor hospital'))[0]).toBe(idOf('aldermoorhospital'))
  })

  test("the service's filter applies before the list is cut", async () => {
    expect(await person.search('aldermoor', { entityID: spOf('a'), limit: 1 })).toEqual([
      idOf('aldermoorhospital'),
    ])
  })

  test.each(['zzzzqq', 'xqzvb university', 'a@elsewhere.example', '???', '\u0000'])(
    '%j finds nothing',
    async (query) => {
      expect(await person.search(query)).toEqual([])
    },
  )

  test('a host that many share labels none of them', async () => {
    expect((await first('tenant2')).domain).toBeNull()
    expect((await first('feather')).domain).toBe('quill.edu')
  })

  test('a result says what matched', async () => {
    expect((await first('ins bright')).match).toEqual({
      field: 'name',
      text: IDPS.bit.name,
      ranges: [
        [0, 6],
        [12, 15],
      ],
    })
    expect((await first('hochschule')).match).toMatchObject({ field: 'otherName', lang: 'de' })
    expect((await first('a@bwtech.example')).match).toMatchObject({
      field: 'domain',
      text: 'bwtech.example',
    })
  })
})

test.each([
  ['school.is', 'IS'],
  ['school.nu', 'DK'],
  ['school.org', 'DK'],
  [undefined, 'DK'],
])('an IdP with the scope %s in a Danish federation is in %s', async (scope, country) => {
  const idp = idpXml('school', { scope, authority: 'https://federation.example.dk/' })
  const { results } = (await visitor(await appOf([aggregate([idp])])).get('/api/search')).json()
  expect(results[0].country).toBe(country)
})

test('selection profiles in several records of a later source all join the service', async () => {
  const only = (slug) => ({
    entityID: spOf('library'),
    profiles: { [slug]: { entity: [{ entity_id: idOf(slug) }] } },
  })
  const federation = aggregate([idpXml('a'), idpXml('b'), spXml('library')])
  const user = visitor(await appOf([federation, JSON.stringify([only('a'), only('b')])]))
  for (const slug of ['a', 'b']) {
    const params = {
      entityID: spOf('library'),
      return: 'https://library.example/',
      trustProfile: slug,
    }
    const { location } = await user.get(withQuery('/ds', params))
    expect(new URL(location).searchParams.get('entityID')).toBe(idOf(slug))
  }
})
