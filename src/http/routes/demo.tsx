// The stand-ins for the demo's IdPs and service. They exist only while the demo is what is served.
import { StandInPage } from '../../../views/pages.js'
import { toQuery } from '../../base/urls.js'
import type { Catalog } from '../../catalog/catalog.js'
import { displayName } from '../../catalog/naming.js'
import type { Exit, Outgoing } from '../../choice/request.js'
import { requestXml } from '../../protocols/saml2-sso/incoming.js'
import { notFound } from '../refuse.js'
import { page, type Reply } from '../reply.js'
import type { Visit } from '../visit.js'

/** The demo's metadata cannot know where it will be served, so its endpoints are on this origin. */
const PLACEHOLDER = /^https:\/\/demo\.invalid(?=\/)/

export function demoExit(visit: Visit, exit: Exit): Exit {
  const here = <T extends Pick<Outgoing, 'location'>>(place: T): T => ({
    ...place,
    location: place.location.replace(PLACEHOLDER, () => visit.origin + visit.base),
  })
  const { empty } = exit
  return {
    to: (idp) => here(exit.to({ ...idp, singleSignOn: idp.singleSignOn.map(here) })),
    empty: empty && (() => here(empty())),
  }
}

function demoCatalog(visit: Visit): Catalog {
  const catalog = visit.site.catalog()
  if (!catalog?.meta.demo) throw notFound()
  return catalog
}

function standIn(
  visit: Visit,
  heading: string,
  explanation: string,
  fields: URLSearchParams,
): Reply {
  const { base, site } = visit
  const { entityID } = demoCatalog(visit).services.get(0)
  const received = [...fields].map(([name, value]): [string, string] =>
    name === 'SAMLRequest'
      ? [
          'SAMLRequest, decoded',
          requestXml(value)
            .replace(/ (?=[\w:]+=")/g, '\n    ')
            .replace(/><(?!\/)/g, '>\n<'),
        ]
      : [name, value],
  )
  const links: [string, string][] = [
    ['Pick again, and go straight to the IdP (/login)', `${base}/login?q=`],
    ['Pick again, and return to the service (/ds)', `${base}/ds?${toQuery({ entityID, q: '' })}`],
    ['Forget my choices', `${base}/forget`],
  ]
  const frame = site.look.frame('en', base)
  return page(visit, <StandInPage {...{ frame, heading, explanation, received, links }} />)
}

export async function demoIdp(visit: Visit): Promise<Reply> {
  const path = `/demo/idp/${visit.context.req.param('name')}`
  const idp = demoCatalog(visit)
    .idps.all()
    .find(({ singleSignOn }) => singleSignOn.some(({ location }) => location.endsWith(path)))
  if (!idp) throw notFound()
  const explanation = `This page stands in for the organisation's login page. It received this by ${visit.isPost ? 'HTTP-POST' : 'HTTP-Redirect'}:`
  const fields = visit.isPost ? await visit.form() : visit.params
  return standIn(visit, displayName(idp, 'en'), explanation, fields)
}

export function demoService(visit: Visit): Reply {
  const name = displayName(demoCatalog(visit).services.get(0), 'en')
  const explanation =
    'This page stands in for the service, which would now start the login. It received:'
  return standIn(visit, name, explanation, visit.params)
}
