// One IdP's row in the picker: its logo, its name, a line of facts and its description.
import type { ComponentChildren, VNode } from 'preact'
import { idOf, type Organisation } from '../props.js'
import { LogoBox } from './logo.js'
import { noticesUnder, spokenNotices } from './notice.js'
import { marked } from './text.js'

interface RowProps {
  idp: Organisation
  /** Leaves out the description. */
  brief?: boolean
  reason?: string
  children?: ComponentChildren
}

const plain = (text: string): string => text.toLowerCase().replace(/\.$/, '')

/**
 * Builds the line under the name. It has the domain and country, so that lookalikes differ, and the
 * text that matched the query if the row does not already show it.
 */
function facts(
  { organisation, domain, city, countryName, match }: Organisation,
  reason?: string,
): ComponentChildren[] {
  const inDomain = match?.field === 'domain' && match.text === domain
  const elsewhere =
    match &&
    match.field !== 'name' &&
    !inDomain &&
    (match.ranges.length > 0 || match.field === 'alias')
  const all = [
    reason && <strong>{reason}</strong>,
    elsewhere && <bdi lang={match.lang}>{marked(match.text, match.ranges)}</bdi>,
    organisation && organisation !== match?.text && <bdi>{organisation}</bdi>,
    domain && <bdi>{marked(domain, inDomain ? match.ranges : undefined)}</bdi>,
    city && match?.field !== 'city' && <bdi>{city}</bdi>,
    countryName,
  ]
  const parts: ComponentChildren[] = []
  for (const fact of all) if (fact) parts.push(parts.length > 0 ? ' · ' : ' ', fact)
  return parts
}

/** A row is a submit button of the choice form, so it works without JavaScript. */
export function Row({ idp, brief, reason, children }: RowProps): VNode {
  const { name, description, match } = idp
  const quiet = facts(idp, reason)
  return (
    <li>
      <button
        type="submit"
        class="idp"
        part="row"
        name="idp"
        value={idOf(idp)}
        aria-description={spokenNotices(idp)}
      >
        <LogoBox anonymous={idp.anonymous} src={idp.logo} />
        <span class="texts">
          <bdi class="name" lang={idp.nameLang}>
            {marked(name, match?.field === 'name' ? match.ranges : undefined)}
          </bdi>
          {quiet.length > 0 && <span class="facts">{quiet}</span>}
          {!brief && description && plain(description) !== plain(name) && (
            <span class="description">
              {' '}
              <bdi lang={idp.descriptionLang}>{description}</bdi>
            </span>
          )}
        </span>
      </button>
      {children}
      {noticesUnder(idp)}
    </li>
  )
}

export const briefRow = (idp: Organisation): VNode => <Row key={idOf(idp)} idp={idp} brief />
