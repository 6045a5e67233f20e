// The list under the search box: results, close matches, the pager, and help when nothing is found.
import type { VNode } from 'preact'
import {
  countsOf,
  idOf,
  type Listing,
  type Organisation,
  type PickerProps,
  pageSize,
} from '../props.js'
import { IN_ELEMENTS } from './place.js'
import { briefRow, Row } from './row.js'
import { fill } from './text.js'

/** What only the server supplies: the links to browse by, and a faster way to render a row. */
export interface ServerParts {
  facets?: VNode
  rowHtml?(idp: Organisation): string
}

type Props = Pick<
  PickerProps,
  | 'strings'
  | 'path'
  | 'carried'
  | 'fallback'
  | 'helpUrl'
  | 'back'
  | 'narrowedByDomain'
  | 'declined'
  | 'local'
  | 'offered'
  | 'remembered'
  | 'pinned'
  | 'suggested'
> &
  ServerParts & {
    listing: Listing
    /** Turns the page in the embedded picker, where a page of the list has no URL to link to. */
    onPage?(page: number, view: Listing['view']): void
  }

/** Makes hydration keep the HTML that the server rendered. Its buttons and links need no script. */
const AS_RENDERED = { __html: '' }

/** The link to a page of the list, or in the embedded picker a button. */
function turn(
  { path, carried, declined, listing, onPage }: Props,
  page: number,
  text: string,
  rel?: string,
  view = listing.view ?? [],
  query = listing.query,
): VNode {
  const params = () => new URLSearchParams([...carried, ...view, ['q', query], ['page', `${page}`]])
  function onClick({ currentTarget }: { currentTarget: HTMLButtonElement }): void {
    // `onPage` searches for what the box holds.
    if (!query && currentTarget.form) currentTarget.form.q.value = ''
    onPage?.(page, view)
  }
  return IN_ELEMENTS ? (
    <button key={rel} type="button" onClick={onClick}>
      {text}
    </button>
  ) : (
    <a rel={rel} href={`${path}?${params()}${declined ? '&remember=off' : ''}`}>
      {text}
    </a>
  )
}

const browseAll = (props: Props): VNode => turn(props, 1, props.strings.browse, undefined, [], '')

/** The next steps for a visitor who is not found: advice, browsing, help, the way back and the fallback IdP. */
function NextSteps(props: Props): VNode {
  const { strings, listing, helpUrl } = props
  const { query } = listing
  // The elements are on the service's site already, and a list of few has the fallback IdP in it.
  const back = !IN_ELEMENTS && props.back
  const fallback = (query || !props.offered) && props.fallback
  const canBrowse = Boolean(query || listing.view?.length) && !props.narrowedByDomain
  return (
    <div class="empty">
      {(query || canBrowse || helpUrl || back) && (
        <>
          <h2>{strings.notFound}</h2>
          {query && <p>{listing.advice ?? strings.noResultsAdvice}</p>}
          <p class="browse">
            {canBrowse && browseAll(props)} {helpUrl && <a href={helpUrl}>{strings.askForHelp}</a>}{' '}
            {back && <a href={back.url}>{back.label}</a>}
          </p>
        </>
      )}
      {fallback && (
        <>
          <h2>{strings.fallback}</h2>
          {briefRows([fallback])}
        </>
      )}
    </div>
  )
}

const briefRows = (idps: Organisation[]): VNode => <ul>{idps.map(briefRow)}</ul>

function Pager(props: Props): VNode | null {
  const { strings, listing } = props
  const { page } = listing
  const pages = Math.ceil(listing.total / pageSize(listing.query))
  if (pages < 2) return null
  return (
    <p class="pager">
      {page > 1 && turn(props, page - 1, strings.previousPage, 'prev')}
      <span>{fill(strings.pageOf, { page, pages })}</span>
      {page < pages && turn(props, page + 1, strings.nextPage, 'next')}
    </p>
  )
}

/** Whether the search found only close matches, and no sure result. */
export function hasNoMatch(listing: Listing): boolean {
  const { sure, close } = countsOf(listing)
  return sure === 0 && close > 0 && listing.page === 1 && !listing.unavailable
}

export function ListingView(props: Props): VNode {
  const { facets, listing } = props
  // Only the server can render the links to browse by, so a search hides them and does not remove them.
  return (
    <>
      {!IN_ELEMENTS && (facets || listing.browsing) && (
        <div
          hidden={Boolean(listing.query) && !listing.view?.length}
          dangerouslySetInnerHTML={facets ? undefined : AS_RENDERED}
        >
          {facets}
        </div>
      )}
      <List {...props} />
    </>
  )
}

function List(props: Props): VNode {
  const { strings, listing, local, offered } = props
  const steps = <NextSteps {...props} />
  if (listing.total === 0) return steps
  if (offered && !listing.query) {
    const above = [...props.remembered, ...props.pinned, ...props.suggested].map(idOf)
    return (
      <>
        <ul id="results">
          {offered.map((idp) => !above.includes(idOf(idp)) && <Row key={idOf(idp)} idp={idp} />)}
        </ul>
        {steps}
      </>
    )
  }
  const browse = <p class="browse">{browseAll(props)}</p>
  if (listing.page === 0) {
    // The country may arrive late. It comes last, so that it moves nothing that can be chosen.
    return (
      <>
        {browse}
        {local && !local.rows && (
          <p class="browse">
            {turn(props, 1, local.label, undefined, [['country', local.country]])}
          </p>
        )}
        {local?.rows?.[0] && (
          <>
            <h2 class="further">{local.label}</h2>
            {briefRows(local.rows)}
          </>
        )}
      </>
    )
  }
  const { sure, close } = countsOf(listing)
  const rows = (id: string, className: string | undefined, isClose: boolean): VNode => {
    const { rowHtml } = props
    const idps = listing.results?.filter((idp) => isClose === Boolean(idp.close))
    if (IN_ELEMENTS || (idps && !rowHtml)) {
      return (
        <ul id={id} class={className}>
          {idps?.map((idp) => (
            <Row key={idOf(idp)} idp={idp} />
          ))}
        </ul>
      )
    }
    const html =
      idps && rowHtml ? { __html: idps.reduce((all, idp) => all + rowHtml(idp), '') } : AS_RENDERED
    return <ul id={id} class={className} dangerouslySetInnerHTML={html} />
  }
  // With no sure result, help is shown: above the close matches if the IdP that was asked for is
  // unavailable, and otherwise below them.
  const wayOut = sure === 0 && listing.page === 1 && steps
  return (
    <div>
      {!listing.query && (
        <h2>
          {listing.view?.length
            ? (props.local?.label ?? listing.summary)
            : strings.allOrganisations}
        </h2>
      )}
      {sure > 0 && rows('results', listing.query ? 'found' : undefined, false)}
      {listing.unavailable && wayOut}
      {close > 0 && (
        <>
          <h2 class={hasNoMatch(listing) ? 'loud' : 'further'}>
            {hasNoMatch(listing) ? strings.noExactMatch : strings.closeMatches}
          </h2>
          {rows(sure > 0 ? 'close' : 'results', 'close', true)}
        </>
      )}
      <Pager {...props} />
      {/* The elements have no other link that leaves a country's list. */}
      {IN_ELEMENTS && listing.view?.[0] && browse}
      {!listing.unavailable && wayOut}
    </div>
  )
}
