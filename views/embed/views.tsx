// What <idp-picker> and <idp-button> show.
import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { watchSearches } from '../picker/final-search.js'
import { Picker } from '../picker/picker.js'
import { fillWith } from '../picker/text.js'
import type { Organisation } from '../props.js'
import type { EmbedAnswer } from './answer.js'
import { getJson } from './client.js'
import type { Choice, Wording } from './storage.js'
import { type Embed, useEmbed } from './use-embed.js'

/** The build sets this, and leaves the code for it out of the usual script. */
declare const REPORTS_SEARCHES: boolean

interface Props {
  embed: Embed
  answer: EmbedAnswer
  server: string
  element: HTMLElement
}

/** For a visitor whose language we have never been able to ask the server for. */
const ENGLISH: Wording = {
  language: 'en',
  direction: 'ltr',
  strings: {
    accessThrough: 'Access through {{name}}',
    errorUnavailable: 'This login page is not available right now. Try again in a few minutes.',
    tryAgain: 'Try again',
  },
}

function Search({ embed, answer, server, element, onDone }: Props & { onDone?(): void }): VNode {
  function onChoose(idp: Organisation | undefined, event: SubmitEvent): void {
    event.preventDefault()
    // The picker has taken the user's name out of the form's `q`.
    const form = new FormData(event.target as HTMLFormElement)
    onDone?.()
    if (idp) embed.choose(idp, form.has('remember'), form.get('q') as string)
  }
  const api = `${new URL(answer.api, server)}`
  if (REPORTS_SEARCHES) {
    useLayoutEffect(() => {
      return answer.countsSearches
        ? watchSearches(element.shadowRoot as ShadowRoot, { ...answer, api })
        : undefined
    }, [answer])
  }
  // The whole list comes in a new form, which takes over the tick box's state and the focus.
  const card = useRef<HTMLElement | null>(null)
  useEffect(() => {
    if (!answer.narrowedByDomain) card.current?.querySelector<HTMLElement>('#q')?.focus()
    card.current = null
  }, [answer])
  function onWhole(event: Event): void {
    card.current = (event.target as HTMLElement).closest('.card')
    embed.showWhole(Boolean(card.current?.querySelector('[name=remember]:checked')))
  }
  return (
    <>
      {answer.notices.map((notice) => (
        <p class="alert">{notice}</p>
      ))}
      <Picker
        {...answer}
        key={answer}
        remembered={embed.choices as Organisation[]}
        path=""
        action=""
        api={api}
        embedded
        declined={embed.declined}
        // Only a dialog or a discovery page has no other purpose, and may take the focus.
        unfocused={!onDone && !answer.answerTo}
        getJson={getJson}
        onChoose={onChoose}
        onRemove={async (idp) => {
          embed.remove(idp)
          return true
        }}
      />
      {answer.narrowedByDomain && (
        <p class="pager">
          <button type="button" onClick={onWhole}>
            {answer.strings.browse}
          </button>
        </p>
      )}
    </>
  )
}

function OneTap({ embed, choice }: { embed: Embed; choice: Choice }): VNode {
  const { strings } = embed.wording ?? ENGLISH
  const onClick = (event: MouseEvent): void => {
    // With a modifier key the link opens elsewhere, as any link does.
    if (event.ctrlKey || event.metaKey || event.shiftKey) embed.count(choice)
    else {
      event.preventDefault()
      embed.choose(choice, true)
    }
  }
  return (
    <a
      class="button"
      part="button"
      href={embed.urlFor(choice) ?? ''}
      onClick={onClick}
      onAuxClick={({ button }) => button === 1 && embed.count(choice)}
    >
      <span>{fillWith(strings.accessThrough, { name: <bdi>{choice.name}</bdi> })}</span>
    </a>
  )
}

function Button(props: Props): VNode {
  const { strings } = props.answer
  const [choice] = props.embed.choices
  const dialog = useRef<HTMLDialogElement>(null)
  const [isOpen, setOpen] = useState(false)
  const close = (): void => dialog.current?.close()
  useEffect(() => {
    if (isOpen) dialog.current?.showModal()
  }, [isOpen])
  const look = choice ? 'change' : 'button'
  return (
    <>
      {choice && <OneTap embed={props.embed} choice={choice} />}
      <button
        type="button"
        class={look}
        part={look}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {choice ? strings.changeOrganisation : strings.access}
      </button>
      <dialog
        ref={dialog}
        part="dialog"
        aria-labelledby="heading"
        onClose={() => setOpen(false)}
        onClick={({ target }) => target === dialog.current && close()}
        // In a search box, Escape would only clear the text.
        onKeyDown={({ key, isComposing }) => key === 'Escape' && !isComposing && close()}
      >
        {isOpen && (
          <div class="card" part="card">
            <div class="top">
              <h2 id="heading">{strings.heading}</h2>
              <button type="button" class="remove" aria-label={strings.close} onClick={close} />
            </div>
            <Search {...props} onDone={close} />
          </div>
        )}
      </dialog>
    </>
  )
}

/** The element's own content, which is a plain link, shows for as long as we have nothing better. */
export function Embedded({ server, element }: { server: string; element: HTMLElement }): VNode {
  const embed = useEmbed(server, element)
  const { answer } = embed
  const { language, direction, strings } = embed.wording ?? ENGLISH
  if (answer === undefined) return <slot />
  if (answer && !answer.refused) {
    const props = { embed, answer, server, element }
    return (
      <div class="root" lang={language} dir={direction}>
        {element.localName === 'idp-button' ? (
          <Button {...props} />
        ) : (
          <div class="card" part="card">
            <Search {...props} />
          </div>
        )}
      </div>
    )
  }
  const usable = answer ? [] : embed.choices.filter(embed.urlFor)
  return (
    <>
      <div class="root" lang={language} dir={direction}>
        {usable.map((choice) => (
          <OneTap embed={embed} choice={choice} />
        ))}
        <p class="alert" role="alert">
          {answer ? `${answer.strings.errorService} (${answer.refused})` : strings.errorUnavailable}
          {!answer && (
            <button type="button" class="change" onClick={embed.reload}>
              {strings.tryAgain}
            </button>
          )}
        </p>
      </div>
      <slot />
    </>
  )
}
