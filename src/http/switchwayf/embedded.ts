// PATH/embedded-wayf.js: the script that services' pages load for SWITCHwayf's embedded picker.
import { Buffer } from 'node:buffer'
import { LRUCache } from 'lru-cache'
import { wayfScript } from '#embedded'
import type { HttpRequest } from '../request/request.js'
import { file, type Reply } from '../response/reply.js'

/** The script for each language and mount, kept so that it is compressed only once. */
const scripts = new LRUCache<string, Uint8Array>({
  max: 64,
  memoMethod: (picker) => Buffer.from(`(PICKER=>{${wayfScript}})(${picker})`),
})

export function embeddedWayf({ base, site, language }: HttpRequest): Reply {
  const picker = {
    base: `${base}/`,
    endpoint: 'embedded-wayf.json',
    linkText: site.languages.translation(language).strings.access,
  }
  // The link is in the visitor's language, so no shared cache may keep the script.
  const script = scripts.memo(JSON.stringify(picker))
  return file('text/javascript; charset=utf-8', script, 'private, max-age=3600')
}
