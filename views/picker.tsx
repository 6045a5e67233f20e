// The part of the page that is rendered on the server and then hydrated.
import type { VNode } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import { moveFocus } from './keyboard.js'
import { hasNoMatch, ListingView } from './listing.js'
import type { Listing, Organisation, PickerProps, PickerStrings } from './props.js'
import { Row } from './row.js'
import { fill, fillWith, hiddenFields, isolated } from './text.js'
import { toSend, useSearch } from './use-search.js'

function section(heading: string, rows: VNode[]): VNode | false {
  return (
    rows.length > 0 && (
      <section>
        <h2>{heading}</h2>
        <ul>{rows}</ul>
      </section>
    )
  )
}

/** What the live region says, and how it looks. */
function statusOf(listing: Listing, strings: PickerStrings): [text: string, look?: string] {
  const { total, query, summary, unavailable } = listing
  if (unavailable) return [fill(strings.unavailable, { name: isolated(unavailable.name) }), 'loud']
  // A heading shows this one.
  if (hasNoMatch(listing)) return [strings.noExactMatch, 'unseen']
  if (total > 0) return [query && summary]
  return [
    query ? fill(strings.noResults, { query: isolated(query) }) : strings.nothingOffered,
    'loud',
  ]
}

function Options({ strings, forgetUrl }: PickerProps): VNode {
  const address = (
    <a href={forgetUrl} dir="ltr">
      {forgetUrl.replace(/^https?:\/\//, '')}
    </a>
  )
  return (
    <div class="options">
      <label>
        <input type="checkbox" name="remember" value="on" defaultChecked /> {strings.remember}
      </label>
      <label>
        <input type="checkbox" name="always" value="on" aria-describedby="undo" /> {strings.always}
      </label>
      <p id="undo">{fillWith(strings.alwaysNote, { address })}</p>
    </div>
  )
}

export function Picker(props: PickerProps): VNode {
  const { strings, action } = props
  const input = useRef<HTMLInputElement>(null)
  const { listing, failed, search } = useSearch(props)
  const [{ remembered, removed }, setMemory] =
    useState<Pick<PickerProps, 'remembered' | 'removed'>>(props)
  const typed = (): string => input.current?.value ?? ''

  // Text may have been typed before the script arrived.
  useEffect(() => search(typed()), [])

  // On a phone, shortcuts above and a keyboard below may leave no room for the results.
  useEffect(() => {
    const first = document.querySelector('.found li, .loud')?.getBoundingClientRect()
    const hidden = first && first.bottom > (visualViewport?.height ?? innerHeight)
    if (hidden && document.activeElement === input.current) input.current?.scrollIntoView()
  }, [listing])

  function onSearch(event: Event): void {
    if (!failed) {
      event.preventDefault()
      search(typed())
    } else if (input.current) input.current.value = toSend(typed())
  }

  function onEnter(event: KeyboardEvent): void {
    // Safari has ended the composition by the time of its last key, and marks that key with 229.
    if (event.key !== 'Enter' || failed || event.isComposing || event.keyCode === 229) return
    event.preventDefault()
    search(typed(), true)
  }

  async function onRemove(event: Event, idp: Organisation): Promise<void> {
    event.preventDefault()
    const button = event.currentTarget as HTMLButtonElement
    const body = new URLSearchParams({ forget: idp.entityID })
    const response = await fetch(action, { method: 'POST', body }).catch(() => undefined)
    if (!response?.ok) return button.form?.requestSubmit(button)
    const next = button.parentElement?.nextElementSibling?.querySelector('button') ?? input.current
    next?.focus()
    setMemory((old) => ({ remembered: old.remembered.filter((o) => o !== idp), removed: idp.name }))
  }

  const rememberedRows = remembered.map((idp) => (
    <Row key={idp.entityID} idp={idp} brief>
      <button
        type="submit"
        class="remove"
        name="forget"
        value={idp.entityID}
        aria-label={fill(strings.remove, { name: idp.name })}
        onClick={(event) => onRemove(event, idp)}
      />
    </Row>
  ))
  const pinnedRows = props.pinned.map((idp) => <Row key={idp.entityID} idp={idp} brief />)
  const suggestedRows = props.suggested.map((idp) => (
    <Row key={idp.entityID} idp={idp} reason={idp.reason} brief />
  ))

  const [status, look] = failed ? [strings.searchFailed, 'loud'] : statusOf(listing, strings)

  return (
    <>
      <form method="post" action={action} onKeyDown={(event) => moveFocus(event, input.current)}>
        {section(strings.remembered, rememberedRows)}
        <p class="notice" role="status">
          {removed && fillWith(strings.removed, { name: <bdi>{removed}</bdi> })}
        </p>
        {section(strings.pinned, pinnedRows)}
        {section(strings.suggested, suggestedRows)}
        <search>
          <label for="q">{strings.searchLabel}</label>
          <div class="box">
            <input
              ref={input}
              id="q"
              type="search"
              name="q"
              form="search"
              defaultValue={props.listing.query}
              maxLength={256}
              autofocus
              autocomplete="off"
              autocapitalize="off"
              spellcheck={false}
              onInput={() => search(typed())}
              onKeyDown={onEnter}
            />
            <button type="submit" form="search" aria-label={strings.search} />
          </div>
        </search>
        <Options {...props} />
        <p class={look ? `status ${look}` : 'status'} role="status">
          {status}
        </p>
        {!failed && <ListingView {...props} listing={listing} />}
      </form>
      <form id="search" action={props.path} onSubmit={onSearch}>
        {hiddenFields(props.carried)}
      </form>
    </>
  )
}
