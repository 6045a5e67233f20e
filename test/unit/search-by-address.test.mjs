// E-mail addresses whose domain no IdP has, or several have.
import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idpXml } from '../support/metadata.mjs'
import { EDUGAIN, hasShared } from '../support/shared.mjs'

const IDPS = [
  { name: 'Technical University of Quell (TUQ)', scope: 'hoster.de' },
  { name: 'TUQ Polytechnic', scope: 'poly.fr' },
  { name: 'Free Academy', scope: 'academy.fr' },
  { name: 'University of Brindle', scope: 'old-name.ac.uk' },
  { name: 'Universidad de Valdoria', scope: 'rediv.es' },
  { name: 'Hochschule Ravenau', scope: 'campus.de' },
  { name: 'KOGRA', scope: 'u-marlow.ac.jp' },
  { name: 'The University of Marlow', scope: 'u-marlow.ac.jp' },
  { name: 'Marlow Hospital', scope: 'u-marlow.ac.jp' },
  { name: 'MU Typesetting', scope: 'mu.lv' },
  { name: 'University of Mezciems', scope: 'mu.lv' },
  { name: 'Wickham Downs School', scope: 'wds.sch.uk' },
  { name: 'Academy Staff', entityID: 'https://idp.akad.hu/idp' },
  { name: 'Optics Centre', entityID: 'https://idp.optics.akad.hu/idp' },
  { name: 'Quarry College', scope: 'qc.edu.au' },
  { name: 'Yasnodol Observatory', entityID: 'https://idp.yasnodol.umbrella.org/idp' },
]

const verdictsOf = async (person, query) =>
  (await person.ask(query)).results.map(({ name, close }) => `${close ? 'close' : 'sure'}: ${name}`)

describe('an e-mail address', () => {
  let person
  beforeAll(async () => {
    person = visitor(await appOf([aggregate(IDPS.map((idp, at) => idpXml(`idp${at}`, idp)))]))
  })

  test.each([
    ['a@tuq.de', ['close: Technical University of Quell (TUQ)']],
    ['a@in.tuq.de', ['close: Technical University of Quell (TUQ)']],
    ['a@cs.brindle.ac.uk', ['close: University of Brindle']],
    ['a@brindle.ac.nz', []],
    ['a@unival.es', ['close: Universidad de Valdoria']],
    ['a@hs-ravenau.de', ['close: Hochschule Ravenau']],
    ['a@wickhamdowns.ac.uk', ['close: Wickham Downs School']],
    ['a@mu.lv', ['sure: University of Mezciems', 'close: MU Typesetting']],
    ['a@akad.hu', ['sure: Academy Staff', 'close: Optics Centre']],
    ['a@botany.akad.hu', ['close: Academy Staff', 'close: Optics Centre']],
    ['a@free.fr', []],
    [
      'a@u-marlow.ac.jp',
      ['sure: The University of Marlow', 'close: KOGRA', 'close: Marlow Hospital'],
    ],
    ['a@qc.edu', ['close: Quarry College']],
    ['a@yasnodol.umbrella.org', ['sure: Yasnodol Observatory']],
    ['a@other.umbrella.org', ['close: Yasnodol Observatory']],
  ])('%s finds %j', async (query, verdicts) => {
    expect(await verdictsOf(person, query)).toEqual(verdicts)
  })
})

describe.skipIf(!hasShared)('an e-mail address in eduGAIN', () => {
  let person
  beforeAll(async () => {
    person = visitor(await appOf([readFileSync(EDUGAIN, 'utf8')]))
  }, 60_000)

  test.each([
    ['jane@tum.de', 'close: Technical University of Munich (TUM)'],
    ['a@u-tokyo.ac.jp', 'sure: The University of Tokyo'],
  ])('%s puts first %s', async (query, verdict) => {
    expect((await verdictsOf(person, query))[0]).toBe(verdict)
  })
})
