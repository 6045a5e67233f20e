import type { VNode } from 'preact'
import { countsOf, type Listing, type PickerProps, pageSize } from './props.js'
import { Row } from './row.js'
import { fill } from './text.js'

type Props = Pick<PickerProps, 'strings' | 'path' | 'carried' | 'fallback' | 'helpUrl'> & {
  listing: Listing
}

/** Has hydration leave the server's rows alone. They are plain buttons, and need no script. */
const AS_RENDERED = { __html: '' }

function pageUrl({ path, carried, listing: { query } }: Props, page: number): string {
  return `${path}?${new URLSearchParams([...carried, ['q', query], ['page', `${page}`]])}`
}

/** No result is not a dead end. */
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
  return (
    <p class="pager">
      {page > 1 && (
        <a rel="prev" href={pageUrl(props, page - 1)}>
          {strings.previousPage}
        </a>
      )}
      <span>{fill(strings.pageOf, { page, pages })}</span>
      {page < pages && (
        <a rel="next" href={pageUrl(props, page + 1)}>
          {strings.nextPage}
        </a>
      )}
    </p>
  )
}

/** All that was found is merely close. */
export function hasNoMatch(listing: Listing): boolean {
  const { sure, close } = countsOf(listing)
  return sure === 0 && close > 0 && listing.page === 1 && !listing.unavailable
}

export function ListingView(props: Props): VNode {
  const { strings, listing } = props
  if (listing.total === 0) return <Empty {...props} />
  if (listing.page === 0) {
    return (
      <p class="browse">
        <a href={pageUrl(props, 1)}>{strings.browse}</a>
      </p>
    )
  }
  const { sure, close } = countsOf(listing)
  const rows = (id: string, className: string | undefined, isClose: boolean): VNode => (
    <ul
      id={id}
      class={className}
      dangerouslySetInnerHTML={listing.results ? undefined : AS_RENDERED}
    >
      {listing.results?.map(
        (idp) => isClose === Boolean(idp.close) && <Row key={idp.entityID} idp={idp} />,
      )}
    </ul>
  )
  // The answer to the question comes first: "not here, try this", or else the near misses.
  const wayOut = sure === 0 && listing.page === 1 && <Empty {...props} />
  return (
    <div>
      {!listing.query && <h2>{strings.allOrganisations}</h2>}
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
