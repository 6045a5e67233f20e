// What the picker page's script has in addition where searches are counted.
import { watchSearches } from '../picker/final-search.js'
import type { PickerProps } from '../props.js'

const props: PickerProps = JSON.parse(document.getElementById('props')?.textContent ?? '{}')
watchSearches(document.getElementById('picker') as HTMLElement, props, props.listing.query)

// The beacon reports the text as the page is left. The server does not count a search that names its page.
document
  .querySelector<HTMLFormElement>('.languages')
  ?.addEventListener('formdata', ({ formData }) => {
    if (formData.get('q') && !formData.has('page')) formData.set('page', '1')
  })
