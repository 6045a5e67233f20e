// /login, /ds, /wayf, /sso and /: parse, decide, respond.
import { createHash } from 'node:crypto'
import { ForwardPage, SUBMIT_SCRIPT } from '../../../views/pages.js'
import { displayName } from '../../catalog/naming.js'
import { decide, type Visitor } from '../../choice/decide.js'
import { forget, readMemory, remember } from '../../choice/memory.js'
import { Refusal } from '../../choice/refusal.js'
import {
  choiceIn,
  type FlowName,
  type Outgoing,
  type PickerRequest,
  select,
} from '../../choice/request.js'
import { queryForPosted } from '../../protocols/saml2-sso/incoming.js'
import { flowNameIn, readFlow } from '../flows.js'
import { refuse } from '../refuse.js'
import { page, type Reply, redirect } from '../reply.js'
import type { Visit } from '../visit.js'
import { ask, carriedBy } from './ask.js'
import { demoExit } from './demo.js'
import { saveMemory } from './forget.js'

const SUBMIT_HASH = createHash('sha256').update(SUBMIT_SCRIPT).digest('base64')

function send(visit: Visit, { location, fields }: Outgoing): Reply {
  if (!fields) return redirect(location)
  const reply = page(visit, <ForwardPage frame={visit.frame} action={location} fields={fields} />)
  // The policy ends with script-src.
  reply.headers['content-security-policy'] += ` 'sha256-${SUBMIT_HASH}'`
  return reply
}

function visitorOf(visit: Visit, { offer }: PickerRequest, form?: URLSearchParams): Visitor {
  const { params } = visit
  // A link that names an IdP which is not on offer has merely gone stale: ask again.
  const linked = choiceIn(params)
  const wantsPicker = params.has('q') || params.has('page') || form !== undefined
  return {
    choice: form?.get('idp') ?? (linked && !wantsPicker && offer.find(linked) ? linked : undefined),
    wantsPicker,
    memory: readMemory(visit.cookies),
    address: offer.catalog.sections.networks.length > 0 ? visit.address() : undefined,
    location: visit.location(),
  }
}

function respond(visit: Visit, request: PickerRequest, form?: URLSearchParams): Reply {
  const { flow, exit, offer } = request
  const visitor = visitorOf(visit, request, form)
  const unwanted = form?.get('forget')
  if (unwanted) {
    visitor.memory = forget(visitor.memory, unwanted)
    saveMemory(visit, visitor.memory)
  }

  const decision = decide(request, visitor)
  if (decision.kind === 'return-empty') return send(visit, (exit.empty as () => Outgoing)())
  if (decision.kind === 'ask') {
    const removed = unwanted ? offer.find(unwanted) : undefined
    return ask(visit, request, decision, removed && displayName(removed, visit.language))
  }

  const outgoing = exit.to(decision.idp)
  const always = form?.has('always') ?? false
  if (form?.has('idp') && (always || form.has('remember'))) {
    const choice = { idp: decision.idp.entityID, service: flow.service?.entityID, always }
    saveMemory(visit, remember(visitor.memory, choice))
  }
  visit.site.metrics?.choice(flow.name)
  return send(visit, outgoing)
}

function run(visit: Visit, name: FlowName | undefined, form?: URLSearchParams): Reply {
  const world = visit.world()
  const flow = readFlow(name ?? flowNameIn(visit.params) ?? 'login', visit, world)
  const exit = world.catalog.meta.demo ? demoExit(visit, flow.open()) : flow.open()
  try {
    return respond(visit, { ...select(flow, visit.params, world), flow, exit }, form)
  } catch (error) {
    // The request is sound, so another choice or another search may do.
    const retry = new URLSearchParams([...carriedBy(visit), ['q', '']])
    return refuse(visit, error, false, `${visit.path}?${retry}`)
  }
}

async function post(visit: Visit, name: FlowName | undefined): Promise<Reply> {
  const form = await visit.form()
  if (form.has('SAMLRequest') && (name ?? 'sso') === 'sso') {
    // By way of a GET the page can be reloaded and searched, and the browser sends our cookie.
    return redirect(`${visit.path}?${queryForPosted(form)}${visit.query && `&${visit.query}`}`)
  }
  visit.refuseCrossSite()
  // SimpleSAMLphp's names for the choice are taken too.
  const choice = form.get('idp') ?? choiceIn(form)
  if (choice) form.set('idp', choice)
  else if (!form.get('forget'))
    throw new Refusal('errorRequest', 'no-choice', 'The form has no idp.')
  return run(visit, name, form)
}

/** With no `name`, the parameters tell the flow. */
export function picker(name?: FlowName): (visit: Visit) => Reply | Promise<Reply> {
  return (visit) => (visit.isPost ? post(visit, name) : run(visit, name))
}
