// Turns the catalog's IdPs into documents for the search index.
import { buildIndex } from '../../search/index/build.js'
import type { IndexData } from '../../search/index/layout.js'
import { textsOf } from '../naming.js'
import type { ListedIdp } from '../snapshot/format.js'

/** Matches entityIDs that suggest a test, alumni or guest IdP, which ranks below the main one. */
const TEST_ID =
  /(^|[^a-z])(test|dev|staging|demo|sandbox|preprod|uat|alumni|guests?)\d*([^a-z]|$)|(idp|shib|sso)(test|dev)|(test|dev)(idp|shib|sso)/i

/** The search index, in which each IdP is the document at its own position. */
export function indexOf(idps: ListedIdp[]): IndexData {
  return buildIndex(
    idps.map((idp) => ({
      texts: textsOf(idp),
      country: idp.country,
      twin: TEST_ID.test(idp.entityID),
    })),
  )
}
