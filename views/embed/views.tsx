// What <idp-picker> and <idp-button> show.
import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { watchSearches } from '../picker/final-search.js'
import { guardGesture } from '../picker/gesture.js'
import { noticesUnder, noticeView, spokenNotices } from '../picker/notice.js'
import { Picker } from '../picker/picker.js'
import { fill, fillWith } from '../picker/text.js'
import type { Organisation, ShownNotice } from '../props.js'
import type { EmbedAnswer } from './answer.js'
import { declined, reloadAll } from './peers.js'
import { type Choice, canStore } from './storage.js'
import { type Embed, useEmbed } from './use-embed.js'

/** The build sets this, and leaves the code for it out of the usual script. */
declare const REPORTS_SEARCHES: boolean

interface Props {
  embed: Embed
  answer: EmbedAnswer
  server: string
  element: HTMLElement
}

/** For a click that puts something else under the pointer. */
const guarded =
  (act: () => void) =>
  (event: MouseEvent): void => {
    guardGesture(event)
    act()
  }

/** The element's own content, for a picker that has stopped answering since the page was loaded. */
const ownContent = ({ isStalled }: Embed): VNode | false =>
  isStalled && (
    <p>
      <slot />
    </p>
  )

function Search({ embed, answer, server, element, onDone }: Props & { onDone?(): void }): VNode {
  function onChoose(idp: Organisation | undefined, event: SubmitEvent): void {
    event.preventDefault()
    // The picker has taken the user's name out of the form's `q`.
    const form = new FormData(event.target as HTMLFormElement)
    onDone?.()
    if (idp) embed.choose(idp, form.get('q') as string)
  }
  const api = `${new URL(answer.api, server)}`
  if (REPORTS_SEARCHES) {
    useLayoutEffect(() => {
      return answer.countsSearches
        ? watchSearches(element.shadowRoot as ShadowRoot, { ...answer, api })
        : undefined
    }, [answer])
  }
  const { withdrawn } = embed
  const alerts: ShownNotice[] = answer.alerts ?? answer.notices.map((text) => ({ text }))
  return (
    <>
      {alerts.map((notice) =>
        notice.level ? (
          noticeView(notice)
        ) : (
          <p class="alert top">
            {notice.text}
            {answer.tellsOfWithdrawn && withdrawn && (
              <button
                type="button"
                class="remove"
                aria-label={fill(answer.strings.remove, { name: withdrawn.name })}
                onClick={guarded(embed.dismiss)}
              />
            )}
          </p>
        ),
      )}
      <Picker
        {...answer}
        key={answer}
        remembered={embed.choices as Organisation[]}
        path=""
        action=""
        api={api}
        declined={declined}
        canRemember={canStore()}
        // Only a dialog or a discovery page has no other purpose, and may take the focus.
        unfocused={!onDone && !answer.answerTo}
        getJson={embed.getResults}
        onChoose={onChoose}
        onRemove={async (idp) => {
          embed.remove(idp)
          return true
        }}
        onRestore={embed.restore}
      />
      {answer.narrowedByDomain && (
        <p class="pager">
          <button type="button" onClick={guarded(embed.showWhole)}>
            {answer.strings.browse}
          </button>
        </p>
      )}
      {ownContent(embed)}
    </>
  )
}

function OneTap({ embed, choice }: { embed: Embed; choice: Choice }): VNode {
  const { strings } = embed.wording
  const onClick = (event: MouseEvent): void => {
    // With a modifier key the link opens elsewhere, as any link does.
    if (event.ctrlKey || event.metaKey || event.shiftKey) embed.count(choice)
    else {
      event.preventDefault()
      embed.choose(choice)
    }
  }
  return (
    <a
      class="button"
      part="button"
      href={embed.urlFor(choice) ?? ''}
      aria-description={spokenNotices(choice)}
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
  // Each opening has an object of its own, as the button may be pressed again before `close` is reported.
  const [isOpen, setOpen] = useState<object>()
  /** Where the last press began. A drag from the card to the backdrop also ends in a click on that. */
  const pressed = useRef<EventTarget | null>(null)
  const close = (): void => dialog.current?.close()
  useLayoutEffect(() => {
    if (!isOpen) return
    dialog.current?.showModal()
    // The page is not to scroll behind the dialog.
    const { style } = document.documentElement
    const { overflow } = style
    style.overflow = 'hidden'
    return () => {
      style.overflow = overflow
    }
  }, [isOpen])
  const look = choice ? 'change' : 'button'
  return (
    <>
      {choice && <OneTap embed={props.embed} choice={choice} />}
      {choice && noticesUnder(choice)}
      <button
        type="button"
        class={look}
        part={look}
        aria-haspopup="dialog"
        onClick={guarded(() => setOpen({}))}
      >
        {choice ? strings.changeOrganisation : strings.access}
      </button>
      {!isOpen && ownContent(props.embed)}
      <dialog
        ref={dialog}
        part="dialog"
        aria-labelledby="heading"
        onClose={() => dialog.current?.open || setOpen(undefined)}
        onPointerDown={({ target }) => {
          pressed.current = target
        }}
        onClick={(event) =>
          event.target === dialog.current &&
          pressed.current === event.target &&
          guarded(close)(event)
        }
        // In a search box, Escape would only clear the text.
        onKeyDown={({ key, isComposing }) => key === 'Escape' && !isComposing && close()}
      >
        {isOpen && (
          <div class="card" part="card">
            <div class="top">
              <h2 id="heading">{strings.heading}</h2>
              <button
                type="button"
                class="remove"
                aria-label={strings.close}
                onClick={guarded(close)}
              />
            </div>
            <Search key={isOpen} {...props} onDone={close} />
          </div>
        )}
      </dialog>
    </>
  )
}

/** Says that the picker has refused the request, or has not answered. */
function Trouble({ embed }: { embed: Embed }): VNode {
  const { answer, isBusy } = embed
  const { errorUnavailable, tryAgain } = embed.wording.strings
  if (answer) {
    return (
      <p class="alert" role="alert">
        {answer.strings.errorService} ({answer.refused})
      </p>
    )
  }
  return (
    <>
      {embed.choices.filter(embed.urlFor).map((choice) => (
        <OneTap embed={embed} choice={choice} />
      ))}
      <p class="alert" role="alert">
        {errorUnavailable}
        <button type="button" class="change" onClick={guarded(reloadAll)}>
          {tryAgain}
          {isBusy && '…'}
        </button>
      </p>
    </>
  )
}

/** If a new answer replaces the control that had the focus, the most similar new one gets it. */
function useKeptFocus(root: ShadowRoot): void {
  const focused = root.activeElement
  useLayoutEffect(() => {
    if (!focused || focused.isConnected) return
    // After a choice, the search box would bring up a phone's keyboard.
    for (const kind of [focused.matches('.idp') ? '.idp' : '#q', '.button,.idp,.change'])
      for (const one of root.querySelectorAll<HTMLElement>(kind))
        if (!root.activeElement) one.focus()
  })
}

/** The element's own content shows for as long as we have nothing better. */
export function Embedded({ server, element }: { server: string; element: HTMLElement }): VNode {
  const embed = useEmbed(server, element)
  const { answer, wording, isLost } = embed
  const lost = useRef<HTMLParagraphElement>(null)
  useKeptFocus(element.shadowRoot as ShadowRoot)
  // The row that was chosen may be far below the message.
  useEffect(() => lost.current?.focus(), [isLost, answer])
  if (answer === undefined) return <slot />
  const props = answer && !answer.refused && { embed, answer, server, element }
  return (
    <>
      <div class="reset">
        <div class="root" lang={wording.language} dir={wording.direction}>
          {isLost && answer && (
            <p ref={lost} class="alert" role="alert" tabIndex={-1}>
              {answer.strings.needsService}
            </p>
          )}
          {!props ? (
            <Trouble embed={embed} />
          ) : element.localName === 'idp-button' ? (
            <Button {...props} />
          ) : (
            <div class="card" part="card">
              <Search {...props} />
            </div>
          )}
        </div>
      </div>
      {!props && <slot />}
    </>
  )
}
