// The plain values into which every protocol parses a request, and with which it answers.

import type { Catalog } from '../catalog/catalog.js'
import type { Service } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'
import type { Hints } from './hints.js'
import type { Popularity } from './popularity.js'
import type { AskingService } from './service.js'

/** What one request is judged against. */
export interface Setup {
  catalog: Catalog
  settings: Settings
  /** The time by which expiry is judged. */
  now: number
  /** Absent with no `[usage]`, and until the counts have been read. */
  popularity?: Popularity
  /** What MDQ has said of the services that the request names. `failed` if no server would say. */
  lookedUp?: Map<string, { service?: Service; failed?: boolean }>
}

/** Who is asking, and which IdPs are of use to them. Nothing is verified yet, which is enough for a search. */
export interface Asker {
  service?: AskingService
  /** If `service` is a proxy that the operator trusts: the services on whose behalf it asks. */
  requesters?: AskingService[]
  /** An IdP needs an endpoint for one of these protocols, as bits of Flag. Without it, any will do. */
  protocols?: number
  /** The request's own lists of the IdPs that it accepts. An IdP must be in each list that is not empty. */
  idpLists?: string[][]
  /** The trust profile, in the service's metadata, that the request names. */
  profileName?: string
  hints?: Hints
}

/** An Asker whose addresses have been verified, so that the visitor may be sent on. */
export interface PickerRequest extends Asker {
  /** Nothing may be shown, so the answer may have to be that there is no IdP. */
  passive?: boolean
  /** The service wants a fresh login, so the visitor is asked whatever they have said before. */
  forceAuthn?: boolean
  /** Go straight on if only one IdP is on offer. */
  skipsLoneIdp?: boolean
  /** A verified address. It names a service that we know only by a trusted origin. */
  verified?: URL
}

/** How the browser is sent on: a redirect, or with `fields` a form that posts itself. */
export interface Outgoing {
  location: string
  fields?: Record<string, string>
}
