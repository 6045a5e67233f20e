// PATH/embedded-wayf.js: the script that services' pages load for SWITCHwayf's embedded picker.
import { Buffer } from 'node:buffer'
import { LRUCache } from 'lru-cache'
import { wayfScript } from '#embedded'
import type { HttpRequest } from '../request/request.js'
import { file, type Reply } from '../response/reply.js'

/** The script for each base path. A mount may have a parameter, so there may be many. */
const scripts = new LRUCache<string, Uint8Array>({
  max: 8,
  memoMethod: (base) => Buffer.from(`(PICKER_BASE=>{${wayfScript}})(${JSON.stringify(base)})`),
})

export function embeddedWayf(http: HttpRequest): Reply {
  const type = 'text/javascript; charset=utf-8'
  return file(type, scripts.memo(`${http.base}/`), 'public, max-age=3600')
}
