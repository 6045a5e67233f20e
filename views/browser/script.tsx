// The script of the picker page.
import { hydrate, render } from 'preact'
import { watchLogos } from '../picker/logo.js'
import { Picker } from '../picker/picker.js'
import { toSend } from '../picker/text.js'
import { timeZone } from '../picker/zone.js'
import { idOf, type Organisation, type PickerProps, type PickerStrings } from '../props.js'

/** The server declares this in front of the script, with the strings of the page's language. */
declare const STRINGS: PickerStrings

const given = JSON.parse(document.getElementById('props')?.textContent ?? '{}')
const props: PickerProps = { ...given, strings: STRINGS, api: `${given.api}&tz=${timeZone()}` }
const field = (name: string): HTMLInputElement | null =>
  document.querySelector(`#picker [name=${name}]`)

async function remove(idp: Organisation): Promise<boolean> {
  const body = new URLSearchParams({ forget: idOf(idp) })
  const response = await fetch(props.action, { method: 'POST', body }).catch(() => undefined)
  return Boolean(response?.ok)
}

async function getJson<Answer>(url: string, signal?: AbortSignal): Promise<Answer> {
  const response = await fetch(url, { signal })
  return response.ok ? response.json() : Promise.reject()
}

/**
 * Adds `q=` to this page's history entry when "always" is ticked. A URL with `q` always shows the
 * picker, so the Back button does not send the visitor on to the IdP again.
 */
function onChoose(): void {
  if (!field('always')?.checked || /[?&]q=/.test(location.search)) return
  history.replaceState(null, '', `${props.action}${props.action.includes('?') ? '&' : '?'}q=`)
}

const root = document.getElementById('picker') as HTMLElement
const picker = (more?: Pick<PickerProps, 'local'>) => (
  <Picker {...props} {...more} getJson={getJson} onRemove={remove} onChoose={onChoose} />
)

hydrate(picker(), root)
if (props.asksZone) {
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
  if (field('remember')?.checked) params.delete('remember')
  else params.set('remember', 'off')
}

document
  .querySelector<HTMLFormElement>('.languages')
  ?.addEventListener('formdata', ({ formData }) => {
    keepRemember(formData)
    const query = toSend(field('q')?.value ?? '')
    if (query === props.listing.query) return
    for (const name of ['page', ...(props.listing.view ?? []).map(([facet]) => facet)])
      formData.delete(name)
    formData.set('q', query)
  })

addEventListener('click', ({ target }) => {
  const link = (target as Element).closest<HTMLAnchorElement>('.pager a, .browse a, nav a')
  if (!link) return
  const url = new URL(link.href)
  keepRemember(url.searchParams)
  link.href = url.href
})
