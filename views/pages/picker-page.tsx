import type { VNode } from 'preact'
import { LogoBox } from '../picker/logo.js'
import type { AlwaysProps } from '../picker/memory-props.js'
import { noticeView } from '../picker/notice.js'
import { Picker } from '../picker/picker.js'
import { fillWith } from '../picker/text.js'
import {
  countsOf,
  type Frame,
  idOf,
  type Organisation,
  type PickerProps,
  type ShownNotice,
} from '../props.js'
import { alwaysFor } from './always.js'
import { type FacetGroup, Facets } from './browse.js'

export interface ServiceProps {
  name: string
  lang?: string
  logo?: string | null
}

interface PageProps {
  frame: Frame
  service?: ServiceProps
  /** The operator's notices, and why the visitor is asked where they may not expect it. */
  notices: ShownNotice[]
}

interface PickerPageProps extends PageProps {
  /** Given if the visitor's domain has narrowed the list: the link that undoes that. */
  widerUrl?: string
  /** Given on a return visit. */
  skipping?: AlwaysProps
  /** The page takes no pointer for a moment, because a click on the page before may be half of a double one. */
  settles: boolean
  facets: FacetGroup[]
  rowHtml(idp: Organisation): string
  picker: PickerProps
}

function Service({ frame, service }: PageProps): VNode | null {
  if (!service) return null
  const name = <bdi lang={service.lang}>{service.name}</bdi>
  return (
    <p class="service">
      {service.logo && <LogoBox src={service.logo} />}
      <span>{fillWith(frame.strings.continueTo, { service: name })}</span>
    </p>
  )
}

/** In the place of a picker with nothing in it. */
export function EmptyPage(props: PageProps & { text: string; helpUrl?: string }): VNode {
  const { frame, text, helpUrl } = props
  return (
    <>
      <Service {...props} />
      <h1>{frame.strings.errorHeading}</h1>
      {props.notices.map(noticeView)}
      <p>{text}</p>
      {helpUrl && (
        <p>
          <a href={helpUrl}>{frame.strings.askForHelp}</a>
        </p>
      )}
    </>
  )
}

export function PickerPage(props: PickerPageProps): VNode {
  const { frame, picker, facets, skipping } = props
  const { strings } = frame
  const browsing = facets.length > 0 || undefined
  const listing = {
    ...picker.listing,
    results: undefined,
    rendered: countsOf(picker.listing),
    renderedGuests: picker.guests
      ?.map(idOf)
      .filter((id) => picker.listing.results?.some((idp) => idOf(idp) === id)),
    browsing,
  }
  const json = JSON.stringify({ ...picker, strings: undefined, listing, skipping })
  const isOpen = listing.page === 1 && !listing.query
  return (
    <>
      <Service {...props} />
      <h1>{strings.heading}</h1>
      {props.notices.map((notice) =>
        notice.level ? noticeView(notice) : <p class="alert">{notice.text}</p>,
      )}
      <div id="picker" class={props.settles ? 'settling' : undefined}>
        <Picker
          rowHtml={props.rowHtml}
          {...picker}
          under={skipping && ((first) => alwaysFor(first, skipping, strings))}
          onRestore={() => false}
          facets={
            browsing && <Facets groups={facets} all={strings.allOrganisations} isOpen={isOpen} />
          }
        />
      </div>
      {props.widerUrl && (
        <p class="browse">
          <a href={props.widerUrl}>{strings.browse}</a>
        </p>
      )}
      <script
        id="props"
        type="application/json"
        // With no < in it, it cannot end the element.
        dangerouslySetInnerHTML={{ __html: json.replaceAll('<', '\\u003c') }}
      />
    </>
  )
}
