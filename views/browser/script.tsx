// The script of the picker page.

import { hydrate, render } from 'preact'
import { watchLogos } from '../picker/logo.js'
import { Picker } from '../picker/picker.js'
import { toSend } from '../picker/text.js'
import { timeZone, zoneHasCountry } from '../picker/zone.js'
import type { PickerProps, PickerStrings } from '../props.js'
import { type PageProps, returning } from './returning.js'

/** The server declares this in front of the script, with the strings of the page's language. */
declare const STRINGS: PickerStrings

const given = JSON.parse(document.getElementById('props')?.textContent ?? '{}')
const props: PageProps = { ...given, strings: STRINGS, api: `${given.api}&tz=${timeZone()}` }
const [box, tick] = ['#q', '.option input'].map((selector) =>
  document.querySelector<HTMLInputElement>(selector),
)

async function getJson<Answer>(url: string, signal?: AbortSignal): Promise<Answer> {
  const response = await fetch(url, { signal })
  return response.ok ? response.json() : Promise.reject()
}

// After Back, the search box and the tick are as they were left. The picker then searches for the text.
if (history.state && tick) {
  tick.checked = history.state[0]
  if (box) box.value = history.state[1]
}
// A page from the browser's page cache would show the choices that were remembered before this login.
addEventListener('pageshow', ({ persisted }) => persisted && location.reload())

const root = document.getElementById('picker') as HTMLElement
const picker = (more?: Pick<PickerProps, 'local'>) => (
  <Picker {...props} {...more} getJson={getJson} {...returning?.(props)} />
)

hydrate(picker(), root)
if (props.asksZone && zoneHasCountry()) {
  const url = `${props.api.replace('search?', 'local?')}&${new URLSearchParams(props.carried)}`
  // If this fails, the page is whole without it.
  getJson<Pick<PickerProps, 'local'>>(url).then(
    (more) => render(picker(more), root),
    () => {},
  )
}
watchLogos(document)

/** Copies the state of the "remember" checkbox into the parameters of the next page. */
function keepRemember(params: FormData | URLSearchParams): void {
  if (tick?.checked) params.delete('remember')
  else params.set('remember', 'off')
}

document
  .querySelector<HTMLFormElement>('.languages')
  ?.addEventListener('formdata', ({ formData }) => {
    keepRemember(formData)
    const query = toSend(box?.value ?? '')
    if (query === props.listing.query) return
    for (const name of ['page', ...(props.listing.view ?? []).map(([facet]) => facet)])
      formData.delete(name)
    formData.set('q', query)
  })

addEventListener('click', ({ target }) => {
  const link = (target as Element).closest<HTMLAnchorElement>('main a, .idp')
  if (link) history.replaceState([tick?.checked, box?.value], '')
  if (link?.pathname !== props.path || link.host !== location.host) return
  const url = new URL(link.href)
  keepRemember(url.searchParams)
  link.href = url.href
})
