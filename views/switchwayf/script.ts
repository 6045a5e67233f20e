// embedded-wayf.js. It reads the page's `wayf_…` variables, and puts the picker where it stands.
import { defineElements } from '../embed/index.js'
import { idpsInFeed, narrowedCalls } from './calls.js'
import { ownTag, sendWith } from './scope.js'
import { passedOver, readVariables } from './variables.js'

/** The server puts these in scope: its base path, the path of the endpoint, and the text of the plain link. */
declare const PICKER: { base: string; endpoint: string; linkText: string }

const script = document.currentScript as HTMLScriptElement
const onPicker = (path: string): string => `${new URL(path, script.src)}`
const { service, login, feed, rules, styles } = readVariables()
const ignored = passedOver()
if (ignored.length > 0) console.warn(`idp-picker: these have no effect: ${ignored.join(', ')}`)

const link = document.createElement('a')
link.textContent = PICKER.linkText
// Shibboleth takes SAMLDS=1 with no entityID for a discovery that has failed, and shows an error.
link.href = login.replace('SAMLDS=1&target=', 'target=')
if (script.closest('head')) addEventListener('DOMContentLoaded', () => document.body.prepend(link))
else script.after(link)

async function start(): Promise<void> {
  const element = document.createElement(ownTag('idp-picker'))
  const page = new URLSearchParams(location.search)
  // On a discovery page the request names the service, and the server verifies its `return`.
  if (!page.has('entityID') || !page.has('return')) element.setAttribute('service', service)
  element.setAttribute('login', login)
  for (const [name, value] of Object.entries(styles)) element.style.setProperty(name, value)
  if (feed) rules.only = await idpsInFeed(feed)
  sendWith(
    narrowedCalls(onPicker(PICKER.endpoint), rules, (error) => {
      // The element would offer its remembered choices, to which no rule has been applied.
      element.replaceWith(link)
      warn(error)
    }),
  )
  defineElements(onPicker(PICKER.base))
  if (!link.isConnected) await new Promise((done) => addEventListener('DOMContentLoaded', done))
  link.replaceWith(element)
  element.append(link)
}

function warn(error: unknown): void {
  console.warn(`idp-picker: the picker cannot be shown: ${error}`)
}

start().catch(warn)
