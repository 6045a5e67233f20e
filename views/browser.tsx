// The script of the picker page.
import { hydrate } from 'preact'
import { hideIfUnusable } from './logo.js'
import { Picker } from './picker.js'
import type { PickerProps } from './props.js'

const root = document.getElementById('picker')
const props: PickerProps = JSON.parse(document.getElementById('props')?.textContent ?? '{}')
if (root) hydrate(<Picker {...props} />, root)

for (const image of document.querySelectorAll<HTMLImageElement>('.logo img')) {
  hideIfUnusable(image)
  image.onerror = () => hideIfUnusable(image)
}
