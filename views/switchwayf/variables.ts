// Reads the `wayf_…` variables that a service's page has set.
import { appendQuery, toQuery } from '../../src/base/urls.js'
import type { Rules } from './rules.js'

const PREFIX = 'wayf_'
/** `wayf_URL` needs no reading, because the script's own address says where the picker is. */
const used = new Set(['URL'])

function read(name: string): unknown {
  used.add(name)
  return Reflect.get(window, PREFIX + name)
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''
const list = (name: string): unknown[] => [read(name) ?? []].flat()
const texts = (name: string): string[] => list(name).filter(isText)
const text = (name: string): string => texts(name)[0] ?? ''

function additionalIdps(): Rules['additional'] {
  return list('additional_idps').flatMap((one) => {
    const { entityID, name } = Object(one)
    if (isText(entityID)) return { entityID, name: isText(name) ? name : entityID }
    console.warn('idp-picker: an entry of wayf_additional_idps has no entityID')
    return []
  })
}

function styles(): Record<string, string> {
  const width = `${read('width') ?? ''}`
  const [color, background] = [text('font_color'), text('background_color')]
  return {
    '--idp-text': color,
    '--idp-quiet': color,
    '--idp-link': color,
    '--idp-background': background,
    '--idp-line': text('border_color'),
    width: Number(width) > 0 ? `${width}px` : width,
    'max-width': '100%',
    // The page's colours were chosen for a picker that is never dark.
    'color-scheme': 'light',
  }
}

export interface Variables {
  service: string
  /** Takes the choice as `entityID`. Without one, it starts the service's usual login. */
  login: string
  feed?: string
  rules: Rules
  styles: Record<string, string>
}

export function readVariables(): Variables {
  const handler = text('sp_handlerURL').replace(/\/$/, '') || '/Shibboleth.sso'
  const feed = text('discofeed_url') || `${handler}/DiscoFeed`
  const query = toQuery({ SAMLDS: '1', target: text('return_url') || location.href })
  return {
    service: text('sp_entityID'),
    login: appendQuery(text('sp_samlDSURL') || `${handler}/Login`, query),
    feed: read('use_disco_feed') ? feed : undefined,
    rules: {
      hidden: texts('hide_idps'),
      hiddenCategories: texts('hide_categories'),
      unhidden: texts('unhide_idps'),
      first: [...texts('default_idp'), ...texts('most_used_idps')],
      additional: additionalIdps(),
    },
    styles: styles(),
  }
}

/** The variables that the page has set and `readVariables` has not read. */
export const passedOver = (): string[] =>
  Object.keys(window).filter(
    (name) => name.startsWith(PREFIX) && !used.has(name.slice(PREFIX.length)),
  )
