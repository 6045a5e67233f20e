// The plain values into which every protocol parses a request, and with which it answers.

import type { Catalog } from '../catalog/catalog.js'
import type { Service } from '../metadata/model.js'
import type { Settings } from '../settings/schema.js'
import type { AskingService } from './service.js'

/** What one request is judged against. */
export interface Setup {
  catalog: Catalog
  settings: Settings
  /** The time by which expiry is judged. */
  now: number
  /** What MDQ has said of the services that the request names. `failed` if no server would say. */
  lookedUp?: Map<string, { service?: Service; failed?: boolean }>
}

/** Who is asking, and which IdPs are of use to them. A search needs no more than this. */
export interface Asker {
  service?: AskingService
  /** An IdP needs an endpoint for one of these protocols, as bits of Flag. Without it, any will do. */
  protocols?: number
  /** The request's own list of the IdPs that it accepts. */
  idpList?: string[]
  /** The services on whose behalf it says that it asks. */
  requesterIds?: string[]
  /** What it knows of the visitor's e-mail address. */
  subject?: string
}

/** A request whose addresses have been verified. */
export interface PickerRequest extends Asker {
  /** Nothing may be shown, so the answer may have to be that there is no IdP. */
  passive?: boolean
  /** The service wants a fresh login, so the visitor is asked whatever they have said before. */
  forceAuthn?: boolean
  /** Go straight on if only one IdP is on offer. */
  skipsLoneIdp?: boolean
  /** The host of a verified address. It names a service that we know only by a trusted origin. */
  host?: string
}

/** How the browser is sent on: a redirect, or with `fields` a form that posts itself. */
export interface Outgoing {
  location: string
  fields?: Record<string, string>
}
