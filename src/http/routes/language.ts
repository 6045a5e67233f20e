// /language: the language switch of error pages. It leads back to the page that the visitor came from.
import { appendQuery, parseUrl, parseWebUrl, toQuery } from '../../base/urls.js'
import type { HttpRequest } from '../request/request.js'
import { type Reply, redirect } from '../response/reply.js'

export function switchLanguage({ context, origin, base, language }: HttpRequest): Reply {
  const from = parseWebUrl(context.req.header('referer') ?? '')
  const lang = toQuery({ lang: language })
  if (!from || from.host !== parseUrl(origin)?.host) return redirect(`${base}/?${lang}`)
  // The other parameters keep their bytes, which a signature may cover.
  const others = from.search
    .slice(1)
    .split('&')
    .filter((pair) => !/^lang(uage)?=/.test(pair))
  return redirect(appendQuery(`${from.origin}${from.pathname}?${others.join('&')}`, lang))
}
