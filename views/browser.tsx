// The script of the picker page.
import { hydrate } from 'preact'
import { TINY } from './logo.js'
import { Picker } from './picker.js'
import type { PickerProps } from './props.js'
import { toSend } from './use-search.js'

const root = document.getElementById('picker')
const props: PickerProps = JSON.parse(document.getElementById('props')?.textContent ?? '{}')
if (root) hydrate(<Picker {...props} />, root)

// A change of language keeps the text that has been typed since the page was loaded.
document.querySelector<HTMLFormElement>('.languages')?.addEventListener('formdata', (event) => {
  const query = toSend(document.querySelector<HTMLInputElement>('#q')?.value ?? '')
  if (query === props.listing.query) return
  event.formData.delete('page')
  if (query) event.formData.set('q', query)
  else event.formData.delete('q')
})

/** Uncovers the monogram of each logo that has turned out broken or tiny. */
function hideUnusableLogos(): void {
  for (const image of document.querySelectorAll<HTMLImageElement>('.logo img')) {
    if (image.complete) image.hidden = image.naturalWidth <= TINY
  }
}

hideUnusableLogos()
// These events do not bubble, so they are caught on the way down.
for (const type of ['load', 'error']) document.addEventListener(type, hideUnusableLogos, true)
