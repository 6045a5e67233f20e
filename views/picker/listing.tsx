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
import { Row } from './row.js'
import { fill } from './text.js'

/** What only the server supplies: the links to browse by, and a faster way to render a row. */
export interface ServerParts {
  facets?: VNode
  rowHtml?(idp: Organisation): string
}

type Props = Pick<
  PickerProps,
  'strings' | 'path' | 'carried' | 'fallback' | 'helpUrl' | 'declined'
> &
  ServerParts & {
    listing: Listing
    /** Turns the page in the embedded picker, where a page of the list has no URL to link to. */
    onPage?(page: number): void
  }

/** Makes hydration keep the HTML that the server rendered. Its buttons and links need no script. */
const AS_RENDERED = { __html: '' }

function pageUrl(
  { path, carried, declined, listing: { query, view = [] } }: Props,
  page: number,
): string {
  const params = new URLSearchParams([...carried, ...view, ['q', query], ['page', `${page}`]])
  return `${path}?${params}${declined ? '&remember=off' : ''}`
}

/** Shows what to try when nothing is found: advice, the help link and the fallback IdP. */
function Empty({ strings, listing, fallback, helpUrl }: Props): VNode {
  return (
    <div class="empty">
      {listing.query && listing.total === 0 && !listing.unavailable && (
        <p>{strings.noResultsAdvice}</p>
      )}
      {helpUrl && (
        <p>
          <a href={helpUrl}>{strings.askForHelp}</a>
        </p>
      )}
      {fallback && (
        <>
          <h2>{strings.fallback}</h2>
          <ul>
            <Row idp={fallback} brief />
          </ul>
        </>
      )}
    </div>
  )
}

function Pager(props: Props): VNode | null {
  const { strings, listing } = props
  const { page } = listing
  const pages = Math.ceil(listing.total / pageSize(listing.query))
  if (pages < 2) return null
  const turn = (rel: string, to: number, text: string): VNode =>
    props.onPage ? (
      <button key={rel} type="button" onClick={() => props.onPage?.(to)}>
        {text}
      </button>
    ) : (
      <a rel={rel} href={pageUrl(props, to)}>
        {text}
      </a>
    )
  return (
    <p class="pager">
      {page > 1 && turn('prev', page - 1, strings.previousPage)}
      <span>{fill(strings.pageOf, { page, pages })}</span>
      {page < pages && turn('next', page + 1, strings.nextPage)}
    </p>
  )
}

/** Whether the search found only close matches, and no sure result. */
export function hasNoMatch(listing: Listing): boolean {
  const { sure, close } = countsOf(listing)
  return sure === 0 && close > 0 && listing.page === 1 && !listing.unavailable
}

export function ListingView(props: Props): VNode | null {
  const { strings, listing } = props
  const facets = (props.facets || listing.browsing) && (
    <div dangerouslySetInnerHTML={props.facets ? undefined : AS_RENDERED}>{props.facets}</div>
  )
  if (listing.total === 0)
    return (
      <>
        {facets}
        <Empty {...props} />
      </>
    )
  if (listing.page === 0) {
    return props.onPage ? null : (
      <p class="browse">
        <a href={pageUrl(props, 1)}>{strings.browse}</a>
      </p>
    )
  }
  const { sure, close } = countsOf(listing)
  const rows = (id: string, className: string | undefined, isClose: boolean): VNode => {
    const { rowHtml } = props
    const idps = listing.results?.filter((idp) => isClose === Boolean(idp.close))
    if (idps && !rowHtml) {
      return (
        <ul id={id} class={className}>
          {idps.map((idp) => (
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
  const wayOut = sure === 0 && listing.page === 1 && <Empty {...props} />
  return (
    <div>
      {facets}
      {!listing.query && (
        <h2>{listing.view?.length ? listing.summary : strings.allOrganisations}</h2>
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
      {!listing.unavailable && wayOut}
    </div>
  )
}
