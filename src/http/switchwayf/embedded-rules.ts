// The rules that a page's `wayf_…` variables make: reading them from a request, and keeping them.
import { hash } from 'node:crypto'
import { LRUCache } from 'lru-cache'
import * as v from 'valibot'
import type { Organisation } from '../../../views/props.js'
import type { Rules } from '../../../views/switchwayf/rules.js'
import { Refusal } from '../../choice/refusal.js'
import type { Filter } from '../../metadata/model.js'
import { brokenForm } from '../request/forms.js'
import type { HttpRequest } from '../request/request.js'

export const MOST_RULE_BYTES = 2 * 1024 * 1024

export const badRules = (status = 400): Refusal =>
  new Refusal(
    'errorRequest',
    'bad-form',
    'The wayf_… variables are malformed, or are past a limit: 2 MB in all, 50,000 entries in a list, 100 most used IdPs, 1,000 additional IdPs.',
    status,
  )

const text = v.pipe(v.string(), v.maxLength(1024))
const texts = (most = 50_000) => v.pipe(v.array(text), v.maxLength(most))
const schema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    hidden: texts(),
    hiddenCategories: texts(),
    unhidden: texts(),
    first: texts(101),
    additional: v.pipe(v.array(v.object({ entityID: text, name: text })), v.maxLength(1000)),
    only: v.optional(texts()),
  }),
)

export interface PageRules {
  /** A digest of the rules, by which the page may name them from now on. */
  key: string
  /** Which of our IdPs the page lets through. */
  filter: Filter
  first: string[]
  /** The page's own IdPs. Each takes the place of an IdP of ours with its entityID. */
  own: Organisation[]
}

function compile(key: string, rules: Rules): PageRules {
  const { hidden, hiddenCategories, unhidden, first, additional, only } = rules
  const own = new Map(additional.map((idp) => [idp.entityID, idp]))
  for (const entityID of hidden) own.delete(entityID)
  const filter: Filter = {
    rules: [
      { field: 'entityID', values: [...hidden, ...own.keys()], offer: false },
      ...(only ? [{ field: 'entityID' as const, values: only, lacking: true, offer: false }] : []),
      { field: 'entityID', values: unhidden, offer: true },
      { field: 'tag', values: hiddenCategories, offer: false },
    ],
    otherwise: !hiddenCategories.includes('all'),
  }
  const blank = { description: null, domain: null, country: null, logo: null }
  return { key, filter, first, own: [...own.values()].map((idp) => ({ ...idp, ...blank })) }
}

/** A DiscoFeed may list thousands of IdPs, which are not to be sent again at each keystroke. */
const kept = new LRUCache<string, PageRules>({ max: 200, maxSize: 2 * MOST_RULE_BYTES })

/** Returns undefined if the request names rules that this instance does not have. */
export async function rulesOf({ context, params }: HttpRequest): Promise<PageRules | undefined> {
  const named = params.get('rules')
  if (named) return kept.get(named)
  const body = await context.req.text().catch(() => {
    throw brokenForm()
  })
  const key = hash('sha256', body, 'base64url')
  const known = kept.get(key)
  if (known) return known
  const parsed = v.safeParse(schema, body, { abortEarly: true })
  if (!parsed.success) throw badRules()
  const rules = compile(key, parsed.output)
  kept.set(key, rules, { size: body.length })
  return rules
}
