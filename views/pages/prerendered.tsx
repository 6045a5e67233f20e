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

/** Compares the fields that can differ between requests. If one does, the row's template is rendered again. */
const looksSame = (a: Organisation, b: Organisation): boolean =>
  a.name === b.name &&
  a.nameLang === b.nameLang &&
  a.description === b.description &&
  a.descriptionLang === b.descriptionLang &&
  a.organisation === b.organisation &&
  a.countryName === b.countryName &&
  a.logo === b.logo

/**
 * Returns the same HTML as `Row`, from a cached template where it can. `templates` belongs to one
 * catalog, and has at most one entry for each IdP.
 */
export function rowHtml(idp: Organisation, templates: Map<string, Template>): string {
  const { name, match } = idp
  // A template can mark only the name, so a row with a match elsewhere is rendered in full.
  // So is a row with a notice, which depends on the service and the time.
  if (idp.notices || (match && match.field !== 'name' && match.field !== 'acronym'))
    return renderToString(<Row idp={idp} />)
  let template = templates.get(idOf(idp))
  if (!template || !looksSame(template.shown, idp)) {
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
