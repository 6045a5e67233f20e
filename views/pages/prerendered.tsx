// Parts of a page that are the same for many visitors are rendered once. On a page of search results,
// rendering and encoding them anew took as long as the search itself.
import { renderToString } from 'preact-render-to-string'
import { Row } from '../picker/row.js'
import { idOf, type Organisation } from '../props.js'

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '"': '&quot;' }
const escaped = (text: string): string =>
  /[&<"]/.test(text) ? text.replace(/[&<"]/g, (mark) => ESCAPES[mark] ?? '') : text

/** An IdP's row as it was last shown, cut where its name goes. */
export interface Template {
  shown: Organisation
  before: string
  after: string
}

/** What else a row shows is the same in every language. */
const VARYING = [
  'name',
  'nameLang',
  'description',
  'descriptionLang',
  'organisation',
  'countryName',
  'logo',
] as const

/** Gives what `Row` renders. `templates` belongs to one catalog, and has one entry for each IdP at most. */
export function rowHtml(idp: Organisation, templates: Map<string, Template>): string {
  const { name, match } = idp
  // Any other match has a place of its own in the row.
  if (match && match.field !== 'name' && match.field !== 'acronym')
    return renderToString(<Row idp={idp} />)
  let template = templates.get(idOf(idp))
  if (!template || VARYING.some((field) => template?.shown[field] !== idp[field])) {
    const whole: Organisation = {
      ...idp,
      match: { field: 'name', text: name, ranges: [[0, name.length]] },
    }
    const [before = '', after = ''] = renderToString(<Row idp={whole} />).split(
      /<mark>[^<]*<\/mark>/,
    )
    template = { shown: idp, before, after }
    templates.set(idOf(idp), template)
  }
  let [html, at] = [template.before, 0]
  for (const [start, end] of match?.ranges ?? []) {
    html += `${escaped(name.slice(at, start))}<mark>${escaped(name.slice(start, end))}</mark>`
    at = end
  }
  return html + escaped(name.slice(at)) + template.after
}
