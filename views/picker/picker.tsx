// The picker's form: remembered and suggested IdPs, the search box and the list. The server renders
// it, and the browser's script then hydrates it.

import type { VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'
import type { Listing, Organisation, PickerProps, PickerStrings } from '../props.js'
import { idOf, MOST_PINNED } from '../props.js'
import { guardButtons } from './gesture.js'
import { moveFocus } from './keyboard.js'
import { hasNoMatch, ListingView, type ServerParts } from './listing.js'
import { IN_ELEMENTS } from './place.js'
import { type Remembering, useRemembered } from './remembered.js'
import { briefRow, Row } from './row.js'
import { fill, isolated, toSend } from './text.js'
import { type GetJson, useSearch } from './use-search.js'

/** What differs between our own page and a service's. */
export interface Behaviour extends ServerParts, Remembering {
  getJson?: GetJson
  /** The search box is not to take the focus. */
  unfocused?: boolean
  /** Is called with the chosen IdP before the form is submitted, and may prevent the submission. */
  onChoose?(idp: Organisation | undefined, event: SubmitEvent): void
}

function section(heading: string, rows: VNode[], more?: VNode | false): VNode | false {
  return (
    rows.length > 0 && (
      <section>
        <h2>{heading}</h2>
        <ul>{rows}</ul>
        {more}
      </section>
    )
  )
}

/** Returns the text that screen readers announce, and the CSS class that shows or hides it. */
function statusOf(listing: Listing, strings: PickerStrings): [text: string, look?: string] {
  const { total, query, summary, unavailable } = listing
  if (unavailable) return [fill(strings.unavailable, { name: isolated(unavailable.name) }), 'loud']
  // The list has a heading with the same text, so this one is for screen readers only.
  if (hasNoMatch(listing)) return [strings.noExactMatch, 'unseen']
  if (!total && !query && listing.view?.length) return [summary, 'loud']
  if (total > 0) return [query && summary, 'unseen']
  return [
    query ? fill(strings.noResults, { query: isolated(query) }) : strings.nothingOffered,
    'loud',
  ]
}

export function Picker(props: PickerProps & Behaviour): VNode {
  const { strings, pinned, suggested, fallback, few, guests = [] } = props
  const form = useRef<HTMLFormElement>(null)
  const input = useRef<HTMLInputElement>(null)
  const { listing, failed, busy, search } = useSearch(props, form)
  const [remembered, rememberedView] = useRemembered(props, form)
  const typed = (): string => input.current?.value ?? ''

  // Text may have been typed before the script arrived.
  useEffect(() => search(typed()), [])

  // On a phone, shortcuts above and a keyboard below may leave no room for the results.
  useEffect(() => {
    const first = form.current?.querySelector('.found li, .loud')?.getBoundingClientRect()
    const hidden = first && first.bottom > (visualViewport?.height ?? innerHeight)
    if (hidden && input.current?.matches(':focus')) input.current.scrollIntoView()
  }, [listing])

  function onSubmit(event: SubmitEvent): void {
    const { name, value } = (event.submitter ?? {}) as Partial<HTMLButtonElement>
    if (name === 'idp') {
      const shown = [
        ...remembered,
        ...pinned,
        ...suggested,
        ...guests,
        ...(listing.results ?? []),
        ...(props.offered ?? []),
        ...(props.local?.rows ?? []),
        fallback,
      ]
      props.onChoose?.(
        shown.find((idp) => idp && idOf(idp) === value),
        event,
      )
    } else if (!name && (!failed || IN_ELEMENTS)) {
      event.preventDefault()
      search(typed())
    }
  }

  function onEnter(event: KeyboardEvent): void {
    // Safari has ended the composition by the time of its last key, and marks that key with 229.
    if (event.key !== 'Enter' || failed || event.isComposing || event.keyCode === 229) return
    event.preventDefault()
    search(typed(), true)
  }

  // With few IdPs there is one list without a heading, with the pinned ones first. Only a suggestion stands apart, for its reason.
  const shortcuts = [...(few ? [] : pinned), ...suggested].map(idOf)
  const rank = (idp: Organisation): number => [...pinned, idp].map(idOf).indexOf(idOf(idp))
  const isGuest = (idp: Organisation): boolean => guests.map(idOf).includes(idOf(idp))
  const oneList = few && {
    pinned: [],
    offered: (props.offered ?? []).filter((idp) => !isGuest(idp)).sort((a, b) => rank(a) - rank(b)),
  }
  const pinnedRows = pinned.map(briefRow)
  const folded = pinned.length > MOST_PINNED && (
    <details>
      <summary>
        {strings.showAll} ({pinned.length})
      </summary>
      <ul>{pinnedRows.splice(MOST_PINNED - 1)}</ul>
    </details>
  )
  const found = listing.query && (listing.results?.map(idOf) ?? listing.renderedGuests)
  const elsewhere = [...remembered.map(idOf), ...shortcuts, ...(found || [])]
  const guestRows = guests.filter((idp) => !elsewhere.includes(idOf(idp))).map(briefRow)
  const guestGroup = guestRows[0] && <div class="further">{section(strings.guests, guestRows)}</div>
  // Results belong next to the box. A list to browse may be long, so the guests come before it.
  const guestsLast = few || listing.query
  const suggestedRows = suggested.map((idp) => (
    <Row key={idOf(idp)} idp={idp} reason={idp.reason} brief />
  ))
  const [status, look] = failed ? [strings.searchFailed, 'loud'] : statusOf(listing, strings)

  return (
    <form
      ref={form}
      method="post"
      action={props.action}
      onSubmit={onSubmit}
      onClickCapture={guardButtons}
      // The part of an e-mail address before the @ stays in the browser.
      onFormData={({ formData }) => formData.set('q', toSend(typed()))}
      onKeyDown={(event) => moveFocus(event, input.current)}
    >
      {/* Enter in a field presses a form's first button, which must not be a row. */}
      <button type="submit" class="unseen" tabIndex={-1} aria-hidden="true" />
      {props.canRemember !== false && (
        <label class="option">
          <input type="checkbox" name="remember" value="on" defaultChecked={!props.declined} />{' '}
          {strings.remember}
        </label>
      )}
      {rememberedView}
      {!few && section(strings.pinned, pinnedRows, folded)}
      {section(strings.suggested, suggestedRows)}
      {!few && (
        <>
          <search>
            <label for="q">{strings.searchLabel}</label>
            <div class="box">
              <input
                ref={input}
                id="q"
                type="search"
                name="q"
                defaultValue={props.listing.query}
                maxLength={256}
                part="search"
                // A phone's keyboard would cover the list that the visitor came to browse.
                autofocus={
                  IN_ELEMENTS ? !props.unfocused : !props.facets && !props.listing.browsing
                }
                autocomplete="off"
                autocapitalize="off"
                spellcheck={false}
                onInput={() => search(typed())}
                onKeyDown={onEnter}
              />
              <button type="submit" aria-label={strings.search} />
            </div>
            <p class="busy" role="status">
              {busy && strings.searching}
            </p>
          </search>
          <p class={look ? `status ${look}` : 'status'} role="status">
            {status}
          </p>
        </>
      )}
      {!guestsLast && guestGroup}
      {!failed && (
        <ListingView
          {...props}
          {...oneList}
          fallback={fallback && isGuest(fallback) ? undefined : fallback}
          remembered={remembered}
          listing={listing}
          onPage={IN_ELEMENTS ? (page, view) => search(typed(), false, page, view) : undefined}
        />
      )}
      {guestsLast && guestGroup}
    </form>
  )
}
