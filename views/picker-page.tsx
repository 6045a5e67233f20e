import { Fragment, h, type VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { Layout } from './layout.js'
import { LogoBox } from './logo.js'
import { Picker } from './picker.js'
import { countsOf, type Frame, type PickerProps } from './props.js'
import { fillWith, hiddenFields } from './text.js'

export interface ServiceProps {
  name: string
  lang?: string
  logo?: string | null
}

interface PickerPageProps {
  frame: Frame
  script: string
  service?: ServiceProps
  /** What `languageOptions` made; absent if there is only one language. */
  languageOptions?: string
  /** Why the visitor is asked, where they may not expect it. */
  notices: string[]
  picker: PickerProps
}

/** The same on every page in a language, and as many elements as the rest of it: render it once. */
export function languageOptions(languages: [tag: string, name: string][], current: string): string {
  const options = languages.map(([tag, name]) => (
    <option key={tag} value={tag} lang={tag} selected={tag === current}>
      {name}
    </option>
  ))
  return renderToString(h(Fragment, null, options))
}

function Switcher({ frame, picker, languageOptions = '' }: PickerPageProps): VNode {
  const { query, page } = picker.listing
  const kept = picker.carried.filter(([name]) => name !== 'lang' && name !== 'language')
  if (query) kept.push(['q', query])
  if (page > 1) kept.push(['page', `${page}`])
  return (
    <form class="languages" action={picker.path}>
      {hiddenFields(kept)}
      <select
        name="lang"
        aria-label={frame.strings.language}
        dangerouslySetInnerHTML={{ __html: languageOptions }}
      />
      <button type="submit">{frame.strings.changeLanguage}</button>
    </form>
  )
}

export function PickerPage(props: PickerPageProps): VNode {
  const { frame, service, picker } = props
  const { strings } = frame
  const listing = { ...picker.listing, results: undefined, rendered: countsOf(picker.listing) }
  const json = JSON.stringify({ ...picker, listing })
  const name = service && <bdi lang={service.lang}>{service.name}</bdi>
  return (
    <Layout
      frame={frame}
      title={strings.title}
      head={<script type="module" src={props.script} />}
      corner={props.languageOptions && <Switcher {...props} />}
    >
      {service && (
        <p class="service">
          {service.logo && <LogoBox name={service.name} src={service.logo} />}
          <span>{fillWith(strings.continueTo, { service: name })}</span>
        </p>
      )}
      <h1>{strings.heading}</h1>
      {props.notices.map((notice) => (
        <p class="alert">{notice}</p>
      ))}
      <div id="picker">
        <Picker {...picker} />
      </div>
      <script
        id="props"
        type="application/json"
        // With no < in it, it cannot end the element.
        dangerouslySetInnerHTML={{ __html: json.replaceAll('<', '\\u003c') }}
      />
    </Layout>
  )
}
