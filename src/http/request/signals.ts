// Reads from a request the signals by which some IdPs are likelier than others.
import { parseWebUrl } from '../../base/urls.js'
import type { Prior } from '../../catalog/query/find.js'
import { isTrustedOrigin } from '../../choice/addresses.js'
import { partsOf, priorFrom } from '../../choice/prior.js'
import type { Selection } from '../../choice/selection.js'
import { clientAddress } from './client.js'
import { visitorCountry } from './country.js'
import type { HttpRequest } from './request.js'

/** The name under which a service's choices are counted: its entityID, or else its trusted origin. */
function countedAs({ context, params, site }: HttpRequest, { service }: Selection): string {
  if (service?.known) return service.entityID
  if (site.settings.trustOrigins.length === 0) return ''
  const addresses = [
    context.req.header('origin'),
    ...['return', 'shire', 'oidc_callback'].map((name) => params.get(name)),
  ]
  const urls = addresses.map((address) => (address ? parseWebUrl(address) : undefined))
  return urls.find((url) => url && isTrustedOrigin(url, site.settings))?.origin ?? ''
}

/** The prior for an answer that only this visitor gets. */
export function visitorPrior(http: HttpRequest, selection: Selection): Prior | undefined {
  const { context, site } = http
  const { catalog } = selection.offer
  const popularity = site.popularity?.()
  return priorFrom(
    partsOf(catalog, selection, {
      popularity,
      countedAs: popularity && countedAs(http, selection),
      countries: visitorCountry(http),
      address: catalog.sections.networks.length > 0 ? clientAddress(context, site) : undefined,
    }),
  )
}
