// The life of one element: asking the server, choosing, and remembering.

import { useEffect, useState } from 'preact/hooks'
import { appendQuery, parseUrl, toQuery } from '../../src/base/urls.js'
import { sendBeacon } from '../picker/beacon.js'
import { idOf } from '../props.js'
import type { EmbedAnswer } from './answer.js'
import { ask, queryOf, serviceOf } from './client.js'
import type { ChoiceDetail } from './event.js'
import { type Choice, load, save, type Wording } from './storage.js'

export interface Embed {
  /** Undefined while it is awaited, and null if the server has not answered. */
  answer?: EmbedAnswer | null
  /** The remembered choices that may be shown. */
  choices: Choice[]
  wording?: Wording
  /** The last choice was not to be remembered. */
  declined: boolean
  reload(): void
  /** Asks for the list again, without the domain hint that has narrowed it. */
  showWhole(remember: boolean): void
  urlFor(choice: Choice): string | undefined
  /** `text` is what the search box holds, as `toSend` gives it. */
  choose(choice: Choice, remember: boolean, text?: string): void
  /** Tells a server that counts of a choice. `choose` does that too. */
  count(choice: Choice): void
  remove(choice: Choice): void
}

/** For each element on the page, a function that makes it read localStorage and ask the server again. */
const reloaders = new Set<() => void>()

function wordingOf({ language, direction, strings }: EmbedAnswer): Wording {
  const { accessThrough, errorUnavailable, tryAgain } = strings
  return { language, direction, strings: { accessThrough, errorUnavailable, tryAgain } }
}

export function useEmbed(server: string, element: HTMLElement): Embed {
  const service = serviceOf(element)
  const [answer, setAnswer] = useState<EmbedAnswer | null>()
  const [round, setRound] = useState({})
  const [reload] = useState(() => () => setRound({}))
  const [declined, setDeclined] = useState(false)
  const [whole, setWhole] = useState(false)
  const [, redraw] = useState({})
  const stored = load(service)
  const wording = answer ? wordingOf(answer) : stored.wording
  const others = (choice: Choice): Choice[] =>
    load(service).choices.filter((one) => idOf(one) !== idOf(choice))
  const apiUrl = (name: string): string =>
    `${server}api/${name}?${queryOf(element, load(service).choices, whole)}`

  useEffect(() => {
    // Back may bring the page out of the browser's cache, as it was before the choice.
    const onShow = ({ persisted }: PageTransitionEvent): unknown => persisted && reload()
    reloaders.add(reload)
    addEventListener('pageshow', onShow)
    return () => {
      reloaders.delete(reload)
      removeEventListener('pageshow', onShow)
    }
  }, [])

  useEffect(() => {
    let isCurrent = true
    ask(apiUrl('embed')).then(
      (answer) => {
        if (!isCurrent) return
        if (answer.location) return location.replace(answer.location)
        const checked = load(service).choices.map((choice) => {
          const found = answer.remembered.find((idp) => idOf(idp) === idOf(choice))
          return {
            ...choice,
            name: found?.name ?? choice.name,
            gone: answer.withdrawn?.includes(idOf(choice)),
          }
        })
        if (checked.length > 0 && !answer.refused) save(service, checked, wordingOf(answer))
        if (answer.message) console.warn(`idp-picker: ${answer.message}`)
        setAnswer(answer)
      },
      () => isCurrent && setAnswer(null),
    )
    return () => {
      isCurrent = false
    }
  }, [round, whole])

  function urlFor({ entityID }: Choice): string | undefined {
    const login = element.getAttribute('login')
    const [url, param] = answer?.answerTo ?? [
      login && parseUrl(login, document.baseURI)?.href,
      element.getAttribute('param') || 'entityID',
    ]
    if (!url || !/^https?:/i.test(url)) return undefined
    // If the URL has the parameter already, it is removed, because most services read only the first.
    const withoutOld = url.replace(/[?&][^&#]*/g, (pair) =>
      new URLSearchParams(pair).has(param) ? pair.replace(/^&.*|[^?].*/, '') : pair,
    )
    return appendQuery(withoutOld, toQuery({ [param]: entityID }))
  }

  function count(choice: Choice, q = ''): void {
    if (!answer?.countsChoices) return
    // If `to` is a route of the picker, that route counts the choice instead.
    sendBeacon(apiUrl('choice'), { idp: idOf(choice), q, to: urlFor(choice)?.split('?')[0] ?? '' })
  }

  function choose(choice: Choice, remember: boolean, text?: string): void {
    const { entityID, row, name } = choice
    // This comes before the saving, after which every choice would look remembered.
    count(choice, text)
    setDeclined(!remember)
    if (remember)
      save(
        service,
        [{ entityID, row, name }, ...others(choice).filter(({ gone }) => !gone)],
        wording,
      )
    const detail: ChoiceDetail = { entityID, name, url: urlFor(choice) }
    const event = new CustomEvent('idp-choice', {
      detail,
      bubbles: true,
      composed: true,
      cancelable: true,
    })
    if (element.dispatchEvent(event) && detail.url) location.assign(detail.url)
    else for (const one of reloaders) one()
  }

  function remove(choice: Choice): void {
    save(service, others(choice), wording)
    redraw({})
    for (const one of reloaders) if (one !== reload) one()
  }

  function showWhole(remember: boolean): void {
    setDeclined(!remember)
    setWhole(true)
  }

  const isStored = (choice: Choice): boolean =>
    stored.choices.some((one) => idOf(one) === idOf(choice))
  const choices = answer
    ? answer.remembered.filter(isStored)
    : stored.choices.filter(({ gone }) => !gone)
  return { answer, choices, wording, declined, reload, showWhole, urlFor, choose, count, remove }
}
