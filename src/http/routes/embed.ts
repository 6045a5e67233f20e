// /embed.js and /api/embed: the elements for a service's own page, and what they ask us.

import { Buffer } from 'node:buffer'
import { hash } from 'node:crypto'
import { embeds } from '#embedded'
import { EMBED_STRINGS, type EmbedAnswer } from '../../../views/props.js'
import { memoize } from '../../base/data.js'
import { decide } from '../../choice/decide.js'
import { memoryOf } from '../../choice/memory.js'
import { Refusal } from '../../choice/refusal.js'
import type { Asker, PickerRequest, Setup } from '../../choice/request.js'
import { select } from '../../choice/selection.js'
import { refuseIfExpired, serviceOrDefault } from '../../choice/service.js'
import { type DiscoveryRequest, idpDiscovery } from '../../protocols/idp-discovery.js'
import { noticesOf, pickerProps } from '../presenters/picker-props.js'
import { withSetup } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { visitorOf } from '../request/visitor.js'
import { frameOf } from '../response/page.js'
import { FOR_GOOD, file, json, type Reply } from '../response/reply.js'

export const EMBED_NAMES = Object.keys(embeds)
const [CURRENT = ''] = EMBED_NAMES
const FOR_AN_HOUR = 'public, max-age=3600'

const bytesOf = memoize((name: string) => Buffer.from(embeds[name] ?? ''))

export function embedScript({ path }: HttpRequest): Reply {
  const versioned = EMBED_NAMES.find((name) => path.endsWith(`/${name}`))
  const type = 'text/javascript; charset=utf-8'
  return file(type, bytesOf(versioned ?? CURRENT), versioned ? FOR_GOOD : FOR_AN_HOUR)
}

/** The current script's versioned URL, and the value for its `integrity`. */
export function embedVersion({ origin, base }: HttpRequest): Reply {
  const integrity = `sha384-${hash('sha384', bytesOf(CURRENT), 'base64')}`
  return json({ url: `${origin}${base}/${CURRENT}`, integrity })
}

/** With `return` or `flow`, the page is a discovery page. Otherwise the element sends the visitor on by itself. */
function parse(http: HttpRequest, setup: Setup): PickerRequest & Partial<DiscoveryRequest> {
  if (http.params.has('return') || http.params.has('flow')) return idpDiscovery.parse(http, setup)
  const service = serviceOrDefault(setup, http.params.get('entityID'))
  if (service) refuseIfExpired(service, setup.now)
  return { service }
}

function offerTo(http: HttpRequest, setup: Setup): Partial<EmbedAnswer> {
  const { params, site } = http
  const request = parse(http, setup)
  const { service, returnUrl, idParam } = request
  const selection = select(request, params, setup)
  const { address, location } = visitorOf(http, selection)
  // Our cookie plays no part: any page can read this answer.
  const visitor = {
    address,
    location,
    memory: memoryOf(params.getAll('saved')),
    wantsPicker: !returnUrl,
  }
  const decision = decide(request, selection, visitor)
  if (decision.kind !== 'ask') {
    return {
      location: idpDiscovery.answer(request as DiscoveryRequest, decision.idp, site.keys).location,
    }
  }
  const question = { request, selection, visitor, shortcuts: decision, declined: false }
  const props = pickerProps(http, service && 'ds', question)
  const carried = props.carried.filter(
    ([name]) => !/^(saved|flow|return|entityID|lang)$/.test(name),
  )
  if (service) carried.push(['entityID', service.entityID])
  const answerTo: EmbedAnswer['answerTo'] = returnUrl && idParam ? [returnUrl, idParam] : undefined
  const { offer } = select({ service }, new URLSearchParams(), setup)
  const withdrawn = params.getAll('saved').filter((id) => !offer.find(id))
  const message =
    service?.known === false
      ? 'No source has this service, so only the default filters apply.'
      : undefined
  return {
    ...props,
    carried,
    answerTo,
    withdrawn,
    message,
    notices: noticesOf(http, frameOf(http).strings, question),
  }
}

function answerWith(http: HttpRequest, setup: Setup): Reply {
  const { language, direction, strings: all } = frameOf(http)
  const strings = Object.fromEntries(EMBED_STRINGS.map((key) => [key, all[key]]))
  try {
    return json({ language, direction, strings, ...offerTo(http, setup) })
  } catch (error) {
    if (!(error instanceof Refusal) || error.status >= 500) throw error
    // The element needs the strings in order to tell the visitor, so this is no HTTP error.
    const { code, message } = error
    http.site.log('warning', 'refused', 'a request was refused', { code, path: http.path })
    return json({ language, direction, strings, remembered: [], refused: code, message })
  }
}

export function embedAnswer(http: HttpRequest): Reply | Promise<Reply> {
  const askerOf = (setup: Setup): Asker => ({
    service: serviceOrDefault(setup, http.params.get('entityID')),
  })
  return withSetup(http, askerOf, (setup) => answerWith(http, setup))
}
