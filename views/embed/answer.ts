// What the server hands to the elements.
import {
  type Frame,
  PICKER_STRINGS,
  type PickerProps,
  type ShownNotice,
  type Strings,
} from '../props.js'

export const EMBED_STRINGS = [
  ...PICKER_STRINGS,
  ...(['heading', 'access', 'accessThrough', 'changeOrganisation', 'close'] as const),
  ...(['errorUnavailable', 'errorService', 'tryAgain', 'needsService'] as const),
  'undo' as const,
]

/** The answer of /api/embed. Released versions of the elements read it, so no field may ever go. */
export interface EmbedAnswer extends Omit<PickerProps, 'strings' | 'path' | 'action'> {
  language: string
  direction: Frame['direction']
  strings: Pick<Strings, (typeof EMBED_STRINGS)[number]>
  /** Everything that the visitor is to be told, as plain text. */
  notices: string[]
  /** Given if the operator has notices. A script that shows notices on rows shows these in place of `notices`. */
  alerts?: ShownNotice[]
  /** On a discovery page: the verified address that takes the answer, and the parameter for it. */
  answerTo?: [url: string, param: string]
  /** On a discovery page: the answer, where the visitor need not be asked. */
  location?: string
  /** The code of the reason why the page's request cannot be answered. */
  refused?: string
  /** For the page's developer. */
  message?: string
  /** The saved choices that the service is not offered, even without this request's IDPList and hints. */
  withdrawn?: string[]
  /** `notices` tells of a withdrawn choice, so it ends when that choice is removed. */
  tellsOfWithdrawn?: boolean
  /** Only the IdPs of the visitor's domain are listed. Asking again with `hints=off` gives all. */
  narrowedByDomain?: boolean
  /** The server wants a beacon for each choice, and for the final text of each search. */
  countsChoices?: boolean
  countsSearches?: boolean
}
