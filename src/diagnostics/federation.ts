// Warnings about what the operator of a central service sets: notices, guests, the order of a
// list, selectors by source, and IdPs' own endpoints.

import { quote } from '../base/errors.js'
import { didYouMean } from '../base/suggest.js'
import { selectedSources, selectorName } from '../catalog/build/labels.js'
import { Offer } from '../catalog/query/offer.js'
import { EVERY_KIND } from '../catalog/query/offer-key.js'
import { Flag } from '../catalog/snapshot/format.js'
import type { Setup } from '../choice/request.js'
import { EVERY_SERVICE, findService } from '../choice/service.js'
import { isUrl, sourceOf } from '../refresh/input.js'
import { type Advice, aboutNamed, isUnknown, offerAt } from './named-idps.js'
import { noEffect } from './no-effect.js'

/** The longest list that `order = "random"` shuffles: one page, as `pageSize` in views/props.ts has it. */
const LONGEST_SHUFFLED = 50

const idle = (what: string, why: string): Advice => ['no-effect', noEffect(what, why).message]

function* aboutNotices(setup: Setup): Generator<Advice> {
  const { catalog, settings, now } = setup
  for (const [at, { until, idps = [], services = [] }] of (settings.notices ?? []).entries()) {
    const what = `notices[${at}]`
    if (until && Date.parse(until) <= now) {
      yield idle(what, `it ended at ${until}; remove it`)
      continue
    }
    const asking = services.map((entityID) => findService(setup, entityID))
    for (const service of asking) {
      if (service.entityID === EVERY_SERVICE)
        yield idle(`"*" in ${what}`, 'it is no service; for every service, leave services out')
      else if (isUnknown(service, settings))
        yield [
          'unknown-service',
          `${what} names the service ${quote(service.entityID)}, which no source has`,
        ]
    }
    const offers = asking.map((service) => offerAt(setup, service))
    if (offers.length === 0)
      offers.push(new Offer(catalog, { now, services: 'any', kinds: EVERY_KIND }))
    for (const idp of idps) {
      const position = catalog.positionOf(idp)
      const lead = `${what} names the IdP ${quote(idp)}`
      if (position === undefined) yield ['unknown-idp', `${lead}, which no source has`]
      // A link can still bring up the row of a hidden IdP.
      else if (!offers.some((offer) => offer.includes(position, true)))
        yield ['never-offered', `${lead}, which is not on offer wherever the notice shows`]
    }
  }
}

function* aboutSourceNames({ catalog, settings }: Setup): Generator<Advice> {
  const selected = selectedSources([...settings.sources, ...Object.values(settings.services)])
  if (selected.length === 0) return
  const known = new Set([
    ...settings.sources.flatMap((source) => selectorName(sourceOf(source)) ?? []),
    ...catalog.traitSets.all().flatMap(({ source = [] }) => source),
  ])
  for (const name of selected.filter((one) => !known.has(one))) {
    const why = `no source has that name.${didYouMean(name, [...known])}`
    yield idle(`source = [${quote(name)}] in a selector`, why)
  }
}

function* aboutEndpoints({ catalog, settings }: Setup): Generator<Advice> {
  for (const [entityID, table] of Object.entries(settings.idps)) {
    const position = catalog.positionOf(entityID)
    if (position === undefined) continue
    const of = `of ${quote(entityID)}`
    if (table.singleSignOnService && !catalog.idps.get(position).fromSettings) {
      const why = 'a source has this IdP, and its metadata gives the endpoints; remove it'
      yield idle(`singleSignOnService ${of}`, why)
    }
    if (
      table.forwardLoginHint &&
      !((catalog.sections.flags[position] ?? 0) & (Flag.saml2 | Flag.oidc))
    )
      yield idle(`forwardLoginHint ${of}`, 'the IdP has no SAML 2 endpoint; remove it')
  }
}

/** Whether the list is too long to be shuffled at every service that takes its order from this table. */
function isAlwaysLong(setup: Setup, table: string): boolean {
  const { catalog, settings } = setup
  const heirs = (): string[] =>
    [
      ...Object.keys(settings.services),
      ...catalog.services.all().map(({ entityID }) => entityID),
    ].filter((entityID) => !settings.services[entityID]?.order)
  return [table, ...(table === EVERY_SERVICE ? heirs() : [])].every((entityID) => {
    const offer = offerAt(setup, findService(setup, entityID))
    return offer.count(LONGEST_SHUFFLED + 1) > LONGEST_SHUFFLED
  })
}

function* aboutTables(setup: Setup): Generator<Advice> {
  const { services, offline, look } = setup.settings
  for (const [entityID, { guests, order, logo }] of Object.entries(services)) {
    const service = findService(setup, entityID)
    const of = `of the service ${quote(entityID)}`
    yield* aboutNamed(setup, service, 'guest', service.settings.guests ?? [], guests ?? [])
    if (order === 'random' && isAlwaysLong(setup, entityID)) {
      const why = `only a list of up to ${LONGEST_SHUFFLED} IdPs is shuffled; narrow it with include`
      yield idle(`order = "random" ${of}`, why)
    }
    if (logo && look.logos === 'none')
      yield idle(`the logo ${of}`, 'look.logos is "none"; remove one of the two')
    else if (logo && offline && isUrl(logo))
      yield idle(`the logo ${of}`, 'offline shows no remote logo; name a file instead')
  }
}

export function* aboutFederation(setup: Setup): Generator<Advice> {
  yield* aboutNotices(setup)
  yield* aboutSourceNames(setup)
  yield* aboutEndpoints(setup)
  yield* aboutTables(setup)
}
