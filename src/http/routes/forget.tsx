import { ForgetPage } from '../../../views/pages.js'
import {
  formatMemory,
  LEGACY_COOKIES,
  MEMORY_COOKIE,
  type Remembered,
} from '../../choice/memory.js'
import { page, type Reply } from '../reply.js'
import type { Visit } from '../visit.js'

export function saveMemory(visit: Visit, memory: Remembered[]): void {
  const legacy = LEGACY_COOKIES.filter((name) => visit.cookies.has(name))
  // An old picker's cookie may have a path or a domain under which we can neither see nor remove
  // it. An empty cookie of our own keeps it from counting again.
  const mayReturn = legacy.length > 0 || visit.site.settings.extraPaths.length > 0
  visit.setCookie(MEMORY_COOKIE, memory.length > 0 || mayReturn ? formatMemory(memory) : undefined)
  if (memory.length === 0) for (const name of legacy) visit.setCookie(name)
}

/** Visiting the page is enough, unless another site or a prefetch may be behind the visit. */
export function forgetAll(visit: Visit): Reply {
  if (visit.isPost) visit.refuseCrossSite()
  const done = !visit.isCrossSite() && !visit.header('sec-purpose')
  if (done) saveMemory(visit, [])
  return page(visit, <ForgetPage frame={visit.frame} done={done} />)
}
