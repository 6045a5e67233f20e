// SWITCHwayf's lists of IdPs, in the shapes that its clients read.
import type { Fields } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import { displayName } from '../../catalog/naming.js'
import type { Offer } from '../../catalog/query/offer.js'
import type { ListedIdp } from '../../catalog/snapshot/format.js'
import { choose } from '../../i18n/choose.js'
import { asSaml, type Category, type Traits, type Translated } from '../../metadata/model.js'
import { endpointOf } from '../../protocols/saml2-sso/bindings.js'
import { ARRAY, type Shape, type ToRecord, wholeList } from '../response/lists.js'
import { route, whole } from '../routes/feeds.js'

/** An IdP has one category there, so the first that fits is taken. */
const categoryOf = (categories: Category[], traits?: Traits): Category | undefined =>
  categories.find(({ tag }) => traits?.tag?.includes(tag))

function categoriesIn(offer: Offer): Category[] {
  const { meta, sections, traitSets } = offer.catalog
  const { categories = [] } = meta
  if (categories.length === 0) return []
  const ids = new Set(offer.positions('en').map((position) => sections.traitIds[position] ?? 0))
  const used = new Set([...ids].map((id) => categoryOf(categories, traitSets.get(id))))
  return categories.filter((category) => used.has(category))
}

function byLanguage(names: Translated, keywords: Record<string, string[]> = {}): Fields {
  const languages = Object.keys({ ...names, ...keywords })
  return Object.fromEntries(
    languages.map((language) => {
      const words = keywords[language]?.map((keyword) => keyword.replaceAll(' ', '+'))
      return [language, { Name: names[language], Keywords: words?.join(' ') }]
    }),
  )
}

function providerRecord(idp: ListedIdp, categories: Category[]): Fields {
  const saml = asSaml(idp)
  return {
    ...byLanguage(idp.names, idp.keywords),
    Type: categoryOf(categories, idp.traits)?.tag ?? 'unknown',
    Name: displayName(idp, 'en'),
    SSO: (endpointOf(saml, BINDING.shibboleth) ?? saml.singleSignOn[0])?.location,
    IP: idp.ipHints,
  }
}

const member = (key: string, json: string): string => `${JSON.stringify(key)}:${json}`

/** One object, with the categories by their tags and then the IdPs by their entityIDs. */
export const idProviders = route(async (http, { offer }) => {
  const categories = categoriesIn(offer)
  const heads = categories.map(({ tag, names }) => {
    const record = { ...byLanguage(names), Type: 'category', Name: choose(names, 'en') ?? tag }
    return `${member(tag, JSON.stringify(record))},\n`
  })
  const shape: Shape = {
    open: `{${heads.join('')}`,
    close: '}',
    entry: ({ entityID }, json) => member(entityID, json),
  }
  const toRecord: ToRecord = async (idp) => providerRecord(idp, categories)
  return whole(http, await wholeList(offer, 'IDProviders', toRecord, shape))
})

/** Clients may take the first name for the default, so English comes first. */
const toEarlyRecord: ToRecord = async (idp) => ({
  entityID: idp.entityID,
  DisplayNames: Object.entries({ en: displayName(idp, 'en'), ...idp.names }).map(
    ([lang, value]) => ({ lang, value }),
  ),
})

export const earlyDiscoFeed = route(async (http, { offer }) =>
  whole(http, await wholeList(offer, 'ShibbolethDS', toEarlyRecord)),
)

const SCRIPT: Shape = { ...ARRAY, open: 'var myJSONObject = [', close: '];' }

export const earlyDiscoScript = route(async (http, { offer }) => {
  const reply = await whole(http, await wholeList(offer, 'ShibbolethDS.js', toEarlyRecord, SCRIPT))
  reply.headers['content-type'] = 'text/javascript; charset=utf-8'
  return reply
})
