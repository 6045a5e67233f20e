// Parts of a page that are the same for many visitors are rendered once. On a page of search results,
// rendering and encoding them anew took as long as the search itself.
import { renderToString } from 'preact-render-to-string'
import { Row } from '../picker/row.js'
import { idOf, type Match, type Organisation } from '../props.js'

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '"': '&quot;' }
const escaped = (text: string): string =>
  /[&<"]/.test(text) ? text.replace(/[&<"]/g, (mark) => ESCAPES[mark] ?? '') : text

/** An IdP's row as it was last shown, cut where the text with the marks goes. */
interface Template {
  shown: Organisation
  before: string
  after: string
}

/** Compares the fields that can differ between requests. If one does, the row's template is rendered again. */
const looksSame = (a: Organisation, b: Organisation): boolean =>
  a.name === b.name &&
  a.nameLang === b.nameLang &&
  a.description === b.description &&
  a.descriptionLang === b.descriptionLang &&
  a.organisation === b.organisation &&
  a.countryName === b.countryName &&
  a.logo === b.logo

/** The templates of one catalog, by row: those that mark the name, and those that mark another text. */
export interface Templates {
  byName: Map<string, Template>
  byOtherText: Map<string, Template>
}

const isSameText = (a: Match | undefined, b: Match): boolean =>
  a?.field === b.field && a.text === b.text && a.lang === b.lang

/** Returns the same HTML as `Row`, from a cached template where it can. */
export function rowHtml(idp: Organisation, { byName, byOtherText }: Templates): string {
  const { name, match } = idp
  const other = match && match.field !== 'name' && match.field !== 'acronym' ? match : undefined
  // A notice depends on the service and the time. Another text with no mark in it is rare.
  if (idp.notices || other?.ranges.length === 0) return renderToString(<Row idp={idp} />)
  const text = other?.text ?? name
  const templates = other ? byOtherText : byName
  let template = templates.get(idOf(idp))
  if (
    !template ||
    !looksSame(template.shown, idp) ||
    (other && !isSameText(template.shown.match, other))
  ) {
    const whole: Match = { field: 'name', ...other, text, ranges: [[0, text.length]] }
    const html = renderToString(<Row idp={{ ...idp, match: whole }} />)
    const [before = '', after = ''] = html.split(/<mark>[^<]*<\/mark>/)
    template = { shown: idp, before, after }
    templates.set(idOf(idp), template)
  }
  let [html, at] = [template.before, 0]
  for (const [start, end] of match?.ranges ?? []) {
    html += `${escaped(text.slice(at, start))}<mark>${escaped(text.slice(start, end))}</mark>`
    at = end
  }
  return html + escaped(text.slice(at)) + template.after
}
