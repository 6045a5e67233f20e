// Lays what one source says about an IdP over the IdP as another source defines it.
import { unique } from '../base/data.js'
import { type Idp, isSaml, type Overlay } from './model.js'

export function layOver<T extends Idp>(idp: T, overlay: Overlay): T {
  const { hidden, names, otherNames = [], keywords = {}, tag, singleSignOn = [] } = overlay
  const result = { ...idp }
  if (hidden) result.hidden = true
  if (tag) result.traits = { ...idp.traits, tag: unique([...(idp.traits?.tag ?? []), tag]) }
  if (names) {
    const given = new Set(Object.keys(names).map((lang) => lang.toLowerCase()))
    const kept = Object.entries(idp.names).filter(([lang]) => !given.has(lang.toLowerCase()))
    result.names = { ...Object.fromEntries(kept), ...names }
    // Visitors may still know it by the names that were replaced.
    const shown = new Set(Object.values(result.names))
    const known = unique([...Object.values(idp.names), ...(idp.otherNames ?? []), ...otherNames])
    const searched = known.filter((name) => !shown.has(name))
    result.otherNames = searched.length > 0 ? searched : undefined
  }
  for (const [lang, words] of Object.entries(keywords)) {
    const all = unique([...(idp.keywords?.[lang] ?? []), ...words])
    result.keywords = { ...result.keywords, [lang]: all }
  }
  for (const field of ['ipHints', 'domainHints'] as const) {
    const hints = overlay[field]
    if (hints) result[field] = unique([...(idp[field] ?? []), ...hints])
  }
  if (isSaml(result)) {
    const bindings = new Set(result.singleSignOn.map(({ binding }) => binding))
    const added = singleSignOn.filter(({ binding }) => !bindings.has(binding))
    result.singleSignOn = [...result.singleSignOn, ...added]
  }
  return result
}
