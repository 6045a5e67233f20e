// The life of one element: asking the server, choosing, and remembering.

import { useEffect, useRef, useState } from 'preact/hooks'
import { appendQuery, parseUrl, toQuery } from '../../src/base/urls.js'
import { sendBeacon } from '../picker/beacon.js'
import type { GetJson } from '../picker/use-search.js'
import { idOf } from '../props.js'
import type { EmbedAnswer } from './answer.js'
import { ask, getJson, languageOf, queryOf, serviceOf, TIMEOUT_MS } from './client.js'
import type { ChoiceDetail } from './event.js'
import { declined, peers, reloadAll } from './peers.js'
import { type Choice, load, save, type Wording } from './storage.js'
import { type Said, wordingFor, wordingOf } from './wording.js'

export interface Embed {
  /** Undefined while it is awaited, and null if the server has not answered. */
  answer?: EmbedAnswer | null
  /** The remembered choices that may be shown, and the first that is no longer on offer. */
  choices: Choice[]
  withdrawn?: Choice
  wording: Said
  /** The server is being asked again. */
  isBusy: boolean
  /** The server answered at first, but the last search has failed or hangs. */
  isStalled: boolean
  /** The last choice led nowhere, and the page did not take it. */
  isLost: boolean
  /** Fetches the results of a search. */
  getResults: GetJson
  /** Asks for the list again, without the domain hint that has narrowed it. */
  showWhole(): void
  urlFor(choice: Choice): string | undefined
  /** `text` is what the search box holds, as `toSend` gives it. */
  choose(choice: Choice, text?: string): void
  /** Tells a server that counts of a choice. `choose` does that too. */
  count(choice: Choice): void
  remove(choice: Choice): void
  /** Removes the choices that are no longer on offer. */
  dismiss(): void
  /** Undoes the last removal. */
  restore(): void
}

/** A failure may come at once. It is held back this long, so that the visitor sees the attempt. */
const ATTEMPT_MS = 600

export function useEmbed(server: string, element: HTMLElement): Embed {
  const service = serviceOf(element)
  const [answer, setAnswer] = useState<EmbedAnswer | null>()
  const [round, setRound] = useState(0)
  const [failedRound, setFailedRound] = useState(0)
  const [isStalled, setStalled] = useState(false)
  const [isLost, setLost] = useState(false)
  const [whole, setWhole] = useState(false)
  /** The choices as they were before the last removal. */
  const [before, setBefore] = useState<Choice[]>([])
  const stored = load(service)
  const last = useRef<{ wording?: Wording; ids?: string }>({}).current
  if (answer) last.wording = wordingOf(answer)
  last.ids = `${stored.choices.map(idOf)}`
  const wording = last.wording ?? stored.wording
  const others = (choice: Choice): Choice[] =>
    load(service).choices.filter((one) => idOf(one) !== idOf(choice))
  const apiUrl = (name: string): string =>
    `${server}api/${name}?${queryOf(element, load(service).choices, whole)}`

  useEffect(() => {
    const reload = (): void => setRound((old) => old + 1)
    const listening = new AbortController()
    const { signal } = listening
    // Back may bring the page out of the browser's cache, as it was before the choice.
    addEventListener('pageshow', ({ persisted }) => persisted && reload(), { signal })
    // Only another tab's choices count. Tabs in two languages would trade wordings without end.
    const onStorage = (): unknown => last.ids === `${load(service).choices.map(idOf)}` || reload()
    addEventListener('storage', onStorage, { signal })
    peers.set(element, reload)
    return () => {
      if (peers.get(element) === reload) peers.delete(element)
      listening.abort()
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
        setStalled(false)
        setAnswer(answer)
      },
      () =>
        setTimeout(() => {
          if (!isCurrent) return
          setFailedRound(round)
          setAnswer(null)
        }, round && ATTEMPT_MS),
    )
    return () => {
      isCurrent = false
    }
  }, [round, whole])

  async function getResults<Answer>(url: string, signal: AbortSignal): Promise<Answer> {
    const timer = setTimeout(() => setStalled(true), TIMEOUT_MS)
    try {
      const results = await getJson<Answer>(url, signal)
      setStalled(false)
      return results
    } catch (error) {
      // A search is also aborted when the visitor types on.
      if (!signal.aborted) setStalled(true)
      throw error
    } finally {
      clearTimeout(timer)
    }
  }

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

  function choose(choice: Choice, text?: string): void {
    const { entityID, row, name } = choice
    // This comes before the saving, after which every choice would look remembered.
    count(choice, text)
    const rest = others(choice)
    const kept = declined ? rest : [{ entityID, row, name }, ...rest.filter(({ gone }) => !gone)]
    save(service, kept, wording)
    const detail: ChoiceDetail = { entityID, name, url: urlFor(choice) }
    const event = new CustomEvent('idp-choice', {
      detail,
      bubbles: true,
      composed: true,
      cancelable: true,
    })
    if (element.dispatchEvent(event)) {
      if (detail.url) {
        location.assign(detail.url)
        return
      }
      console.warn('idp-picker: `login` or `return` is missing')
    }
    setLost(!event.defaultPrevented)
    reloadAll()
  }

  function keep(choices: Choice[], except?: HTMLElement): void {
    setBefore(load(service).choices)
    save(service, choices, wording)
    reloadAll(except)
  }

  const isStored = (choice: Choice): boolean =>
    stored.choices.some((one) => idOf(one) === idOf(choice))
  const choices = answer
    ? answer.remembered.filter(isStored)
    : stored.choices.filter(({ gone }) => !gone)
  return {
    answer,
    choices,
    withdrawn: stored.choices.find(({ gone }) => gone),
    wording: last.wording ?? wordingFor(languageOf(element), wording),
    isBusy: round > failedRound,
    isStalled,
    isLost,
    getResults,
    showWhole: () => setWhole(true),
    urlFor,
    choose,
    count,
    remove: (choice) => keep(others(choice), element),
    restore: () => keep(before, element),
    dismiss: () => keep(load(service).choices.filter(({ gone }) => !gone)),
  }
}
