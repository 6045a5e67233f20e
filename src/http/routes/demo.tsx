// The stand-ins for the demo's IdPs, service and application. They exist only while the demo is what is served.
import { Buffer } from 'node:buffer'
import {
  ForgettingPage,
  forgettingScript,
  JOURNAL,
  JournalPage,
} from '../../../views/pages/journal.js'
import { StandInPage } from '../../../views/pages/pages.js'
import { toQuery } from '../../base/urls.js'
import type { Catalog } from '../../catalog/catalog.js'
import { displayName } from '../../catalog/naming.js'
import { isSaml } from '../../metadata/model.js'
import type { Protocol } from '../../protocols/protocol.js'
import { requestXml } from '../../protocols/saml2-sso/incoming.js'
import { formOf, isCrossSite } from '../request/forms.js'
import type { HttpRequest } from '../request/request.js'
import { page } from '../response/page.js'
import { notFound } from '../response/refuse.js'
import { file, PERSONAL, type Reply } from '../response/reply.js'

/** The demo's metadata cannot know where it will be served, so its endpoints are on this origin. */
const PLACEHOLDER = /^https:\/\/demo\.invalid(?=\/)/

/** The demo's OpenID application, as the demo's settings define it. */
const APPLICATION = {
  id: 'https://wiki.example',
  name: 'Research Wiki',
  callback: 'https://demo.invalid/demo/service',
}

export function answerInDemo({ origin, base }: HttpRequest, protocol: Protocol): Protocol {
  const here = <Place extends { location: string }>(place: Place): Place => ({
    ...place,
    location: place.location.replace(PLACEHOLDER, () => origin + base),
  })
  return {
    ...protocol,
    answer: (request, idp, keys) =>
      here(
        protocol.answer(
          request,
          idp && isSaml(idp) ? { ...idp, singleSignOn: idp.singleSignOn.map(here) } : idp,
          keys,
        ),
      ),
  }
}

function demoCatalog(http: HttpRequest): Catalog {
  const catalog = http.site.catalog()
  if (!catalog?.meta.demo) throw notFound()
  return catalog
}

function standIn(
  http: HttpRequest,
  heading: string,
  explanation: string,
  fields: URLSearchParams,
): Reply {
  const { base } = http
  const { entityID } = demoCatalog(http).services.get(0)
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
    ["Pick on a journal's own page", `${base}/demo/journal`],
    [
      'Ask as mod_auth_openidc does, and get the only OpenID provider at once (/oidc)',
      `${base}/oidc?${toQuery({ oidc_callback: APPLICATION.callback, target_link_uri: `${APPLICATION.id}/notes` })}`,
    ],
    [
      'Pick an OpenID provider, and begin a login at the application (/login)',
      `${base}/login?${toQuery({ sp: APPLICATION.id, q: '' })}`,
    ],
    ['Forget my choices', `${base}/demo/journal?forget`],
  ]
  const content = <StandInPage {...{ heading, explanation, received, links }} />
  return page({ ...http, language: 'en' }, content, { title: heading, once: true })
}

export async function demoIdp(http: HttpRequest): Promise<Reply> {
  const path = `/demo/idp/${http.context.req.param('name')}`
  const idp = demoCatalog(http)
    .idps.all()
    .filter(isSaml)
    .find(({ singleSignOn }) => singleSignOn.some(({ location }) => location.endsWith(path)))
  if (!idp) throw notFound()
  const isPost = http.context.req.method === 'POST'
  const explanation = `This page stands in for the organisation's login page. It received this by ${isPost ? 'HTTP-POST' : 'HTTP-Redirect'}:`
  const fields = isPost ? await formOf(http) : http.params
  return standIn(http, displayName(idp, 'en'), explanation, fields)
}

export function demoService(http: HttpRequest): Reply {
  const service = demoCatalog(http).services.get(0)
  const [name, kind] = http.params.has('iss')
    ? [APPLICATION.name, 'OpenID application']
    : [displayName(service, 'en'), 'service']
  const explanation = `This page stands in for the ${kind}, which would now start the login. It received:`
  return standIn(http, name, explanation, http.params)
}

export function demoJournal(http: HttpRequest): Reply {
  const { entityID } = demoCatalog(http).services.get(0)
  const { base, params } = http
  if (params.get('forget') === 'script')
    return file('text/javascript', Buffer.from(forgettingScript(base, entityID)), PERSONAL)
  const content =
    params.has('forget') && !isCrossSite(http) ? (
      <ForgettingPage base={base} />
    ) : (
      <JournalPage base={base} service={entityID} />
    )
  return page({ ...http, language: 'en' }, content, { title: JOURNAL, once: true })
}
