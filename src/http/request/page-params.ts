// The parameters that a page's links and forms must send again to keep the request.

import { domainPart } from '../../choice/hints.js'
import { MEMORY_PARAMS, VIEW_PARAMS } from '../../choice/params.js'
import { carriedParams } from '../../protocols/saml2-sso/incoming.js'
import type { HttpRequest } from './request.js'
import { isDeclinedIn } from './visitor.js'

export type Pairs = [name: string, value: string][]

/** All but those that only say what is in view. Of an e-mail address, the domain is enough. */
export function carriedBy({ params, query }: HttpRequest): Pairs {
  const carried: Pairs = []
  for (const [name, value] of carriedParams(params, query)) {
    if (VIEW_PARAMS.includes(name) || MEMORY_PARAMS.includes(name)) continue
    carried.push([name, name === 'login_hint' ? domainPart(value) : value])
  }
  return carried
}

/** What the language switch sends, so that the same page comes back. */
export function keptBy(http: HttpRequest): Pairs {
  const kept = carriedBy(http).filter(([name]) => name !== 'lang' && name !== 'language')
  for (const name of VIEW_PARAMS) {
    const value = http.params.get(name)
    if (value !== null) kept.push([name, value])
  }
  if (isDeclinedIn(http.params)) kept.push(['remember', 'off'])
  // A search that names its page is not counted, so a change of language does not count it again.
  if (http.site.countsSearches && http.params.get('q')?.trim() && !http.params.has('page')) {
    kept.push(['page', '1'])
  }
  return kept
}
