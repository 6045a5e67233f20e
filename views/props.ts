// What the server hands to the views. The picker's props also go to the browser, as JSON.
import type { Match } from '../src/catalog/query/find.js'
import type { Strings } from '../src/i18n/strings.js'
import { MEMORY_STRINGS, type MemoryProps } from './picker/memory-props.js'

export type { Match, Strings }

/** Something that the visitor is told. */
export interface ShownNotice {
  text: string
  /** The text's language, where that is not the page's. */
  lang?: string
  /** Given for a notice of the operator's. Without it, the text says why the visitor is asked. */
  level?: 'info' | 'warning'
  link?: { url: string; label: string }
}

/** One organisation, as a row shows it and as /api/search returns it. */
export interface Organisation {
  entityID: string
  /** Given for one of several organisations behind one entityID: the ID by which it is chosen. */
  row?: string
  name: string
  description: string | null
  domain: string | null
  /** ISO 3166 code. */
  country: string | null
  logo: string | null
  informationUrl?: string
  /** The organisation's own name, where that is in the visitor's language and `name` is not. */
  organisation?: string
  /** Given where another organisation has the same name. */
  city?: string
  countryName?: string
  /** The languages of name and description, where they are not the page's. */
  nameLang?: string
  descriptionLang?: string
  match?: Match
  /** Its logo is on another origin than the page, and is asked for without cookies. */
  anonymous?: boolean
  /** It lacks something that the query has, so it is never chosen for the visitor. */
  close?: true
  notices?: ShownNotice[]
}

/** The answer of /api/search. */
export interface Results {
  total: number
  results: Organisation[]
  /** An organisation that the query clearly names, but that this service is not offered. */
  unavailable?: Pick<Organisation, 'entityID' | 'name'>
  /** "3 organisations found", in the visitor's language. */
  summary: string
  /** What to try, given where an e-mail address belongs to no organisation. */
  advice?: string
}

export interface Counts {
  sure: number
  close: number
}

/** One page of search results, or of the whole list if `query` is empty. */
export interface Listing extends Omit<Results, 'results'> {
  /** Left out of the page's JSON, as the rows are in its HTML already. `rendered` then counts them. */
  results?: Organisation[]
  rendered?: Counts
  /** Given with `rendered`: the IDs of the guest IdPs among the rows. */
  renderedGuests?: string[]
  /** The server has rendered links to browse by. */
  browsing?: boolean
  query: string
  /** From 1; 0 while a long list waits to be searched. */
  page: number
  /** The country, letter or tag that it is narrowed to. */
  view?: [name: string, value: string][]
}

export const idOf = ({ row, entityID }: Pick<Organisation, 'row' | 'entityID'>): string =>
  row ?? entityID

/** A longer list of pinned IdPs is folded, so that the search box stays on the screen. */
export const MOST_PINNED = 4

export const pageSize = (query: string): number => (query ? 10 : 50)

export function countsOf({ results = [], rendered }: Listing): Counts {
  const close = results.filter((one) => one.close).length
  return rendered ?? { sure: results.length - close, close }
}

export const PICKER_STRINGS = [
  ...MEMORY_STRINGS,
  'searchLabel',
  'search',
  'remembered',
  'pinned',
  'suggested',
  'guests',
  'showAll',
  'allOrganisations',
  'browse',
  'nextPage',
  'previousPage',
  'pageOf',
  'notFound',
  'noResults',
  'noResultsAdvice',
  'noExactMatch',
  'closeMatches',
  'unavailable',
  'askForHelp',
  'fallback',
  'nothingOffered',
  'searchFailed',
  'searching',
  'always',
  'alwaysNote',
] as const

export type PickerStrings = Pick<Strings, (typeof PICKER_STRINGS)[number]>

/** The IdPs of the visitor's country. */
export interface Local {
  country: string
  /** The heading of `rows`, or without them the text of the link that lists the country. */
  label: string
  /** Given if they are few. Those that are among the shortcuts are left out. */
  rows?: Organisation[]
}

export interface PickerProps extends MemoryProps {
  strings: PickerStrings
  /** The page's path. A choice is posted to `action`, which is that with the query as it came. */
  path: string
  action: string
  /** The request's parameters, without those that say what is in view. */
  carried: [name: string, value: string][]
  /** The URL of /api/search, with the flow and the language. */
  api: string
  remembered: Organisation[]
  /** Whether "remember" is unticked. */
  declined?: boolean
  pinned: Organisation[]
  suggested: (Organisation & { reason: string })[]
  /** For those who have no organisation. The view leaves out one that it shows as a shortcut or a result. */
  guests?: Organisation[]
  listing: Listing
  /** Five IdPs or fewer are on offer, and the URL asks for no search, so their buttons are enough. */
  few?: boolean
  /** Given with `few`: all of them. One that stops being a shortcut then returns to the list. */
  offered?: Organisation[]
  /** It is shown while a long list waits to be searched. */
  local?: Local
  /** The browser's time zone may give a better `local`, so the page's script asks /api/local. */
  asksZone?: boolean
  fallback?: Organisation
  helpUrl?: string
  /** A plain link to the service's own site, for a visitor who is not found. */
  back?: { url: string; label: string }
  /** Only the IdPs of the visitor's domain are listed, and a link to all of them follows the picker. */
  narrowedByDomain?: boolean
}

/** What surrounds every page. */
export interface Frame {
  language: string
  direction: 'ltr' | 'rtl'
  strings: Strings
  brand?: string
  brandLogo?: string
  helpUrl?: string
  privacyUrl?: string
  footer?: { text: string; url?: string }[]
}
