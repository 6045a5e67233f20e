// Search as you type. The input itself is left alone, so no keystroke or composition is disturbed.
import type { RefObject } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { type Listing, type PickerProps, pageSize, type Results } from '../props.js'
import { toSend } from './text.js'

const PAUSE_MS = 40
const BUSY_MS = 500
const TIMEOUT_MS = 8000

export interface Search {
  listing: Listing
  failed: boolean
  /** The visitor has waited for an answer for more than half a second. */
  busy?: boolean
  /**
   * Searches for `text`. With `pick`, it also chooses the first sure result, as Enter does.
   * A long list with no text is shown only if `view` is given, which may be empty.
   */
  search(text: string, pick?: boolean, page?: number, view?: Listing['view']): void
}

/** Fetches JSON, and rejects if the request fails or has an error status. */
export type GetJson = <Answer>(url: string, signal: AbortSignal) => Promise<Answer>

export function useSearch(
  { api, carried, listing: first, getJson }: PickerProps & { getJson?: GetJson },
  form: RefObject<HTMLFormElement | null>,
): Search {
  const [state, setState] = useState({ listing: first, failed: false, pick: false })
  const [busy, setBusy] = useState(false)
  /** The latest request. Answers to earlier ones are ignored. */
  const wanted = useRef<{
    query: string
    page: number
    pick: boolean
    view?: Listing['view']
    stop?: () => void
  }>({
    query: first.query,
    page: 1,
    pick: false,
  })

  /** The list that was last browsed, which comes back when the box is cleared. */
  const browsed = useRef<Pick<Listing, 'page' | 'view'>>(
    first.query
      ? { page: 1, view: first.view?.[0] && first.view }
      : { page: first.page || 1, view: first.view },
  )

  const element = (selector: string) => form.current?.querySelector<HTMLElement>(selector)

  useEffect(() => {
    const { query, pick, view } = wanted.current
    // The button that asked for this page may be gone, and is far from the page's first row.
    if (view) (element('#results .idp') ?? element('#q'))?.focus()
    if (!state.pick || !pick || state.listing.query !== query) return
    element('.found .idp')?.click()
  }, [state])

  async function ask(request: typeof wanted.current): Promise<void> {
    const { query } = request
    if (!query && request.view) browsed.current = request
    const { page, view } = query ? request : browsed.current
    const controller = new AbortController()
    const timer = setTimeout(() => controller.abort(), TIMEOUT_MS)
    const slow = setTimeout(() => setBusy(true), BUSY_MS)
    request.stop = () => controller.abort()
    const limit = pageSize(query)
    const fields = [
      ...carried,
      ...(view ?? []),
      ['q', query],
      ['limit', `${limit}`],
      ['offset', `${(page - 1) * limit}`],
    ]
    let listing: Listing | undefined
    try {
      const url = `${api}&${new URLSearchParams(fields)}`
      const answer = await getJson?.<Results>(url, controller.signal)
      listing = answer && {
        ...answer,
        query,
        view,
        browsing: first.browsing,
        page: query || view || answer.total <= limit ? page : 0,
      }
    } catch {
      // The failure is reported below, unless a newer request has replaced this one.
    }
    clearTimeout(timer)
    clearTimeout(slow)
    if (wanted.current !== request) return
    setBusy(false)
    const { pick } = request
    setState((old) => ({ listing: listing ?? old.listing, failed: !listing, pick }))
  }

  function search(text: string, pick = false, page = 1, view?: Listing['view']): void {
    const query = toSend(text)
    const { current } = wanted
    if (
      query === current.query &&
      page === current.page &&
      view === current.view &&
      !state.failed
    ) {
      current.pick = pick
      if (pick) setState((old) => ({ ...old, pick }))
      return
    }
    current.stop?.()
    const request = { query, page, pick, view, stop: () => clearTimeout(timer) }
    const timer = setTimeout(() => ask(request), PAUSE_MS)
    wanted.current = request
  }

  return { listing: state.listing, failed: state.failed, busy, search }
}
