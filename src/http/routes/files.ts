// /assets/ and /logos/. Both are named by a hash.
import type { Image } from '../../metadata/model.js'
import { lookUp } from '../request/asker.js'
import type { HttpRequest } from '../request/request.js'
import { notFound } from '../response/refuse.js'
import { FOR_GOOD, file, type Reply } from '../response/reply.js'
import { setupOf } from '../site.js'

/** The hash of a remote logo is that of its URL, behind which the image may change. */
const FOR_A_WEEK = 'public, max-age=604800'

export function asset(http: HttpRequest): Reply {
  const { look } = http.site
  const name = http.context.req.param('name') ?? ''
  const found = look.asset(name)
  if (!found) throw notFound('There is no such asset.')
  return file(found.type, found.bytes, FOR_GOOD)
}

async function logoByMdq(http: HttpRequest, key: string): Promise<Image | string | undefined> {
  const [{ mdq }, entityID] = [http.site, http.params.get('sp')]
  const { service, images } = mdq && entityID ? await lookUp(http, mdq, entityID) : {}
  return service?.logos?.find((one) => one.key === key)?.url ?? images?.get(key)
}

export async function logo(http: HttpRequest): Promise<Reply> {
  const { settings, logoProxy } = http.site
  const key = http.context.req.param('key') ?? ''
  const wanted = settings.look.logos !== 'none' && /^[0-9a-f]{20}$/.test(key)
  const found = wanted
    ? ((await setupOf(http.site).catalog.logo(key)) ?? (await logoByMdq(http, key)))
    : undefined
  const remote = typeof found === 'string'
  const image = remote ? await logoProxy?.get(found) : found
  if (!image) throw notFound('There is no such logo, or it could not be fetched.')
  return file(image.type, image.bytes, remote ? FOR_A_WEEK : FOR_GOOD)
}
