import { findBrowser } from '../support/browser.mjs'

/** A browser that has to be unpacked or downloaded is got once, before the files race for it. */
export default async function setup() {
  await findBrowser()
}
