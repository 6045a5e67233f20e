// A visitor who crosses sites: follows redirects, keeps cookies and submits forms.
import { unescapeHtml } from '../support/client.mjs'
import { LOGIN } from './simplesamlphp.mjs'

const attribute = (tag, name) => unescapeHtml(new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '')

function formIn({ html, url }) {
  const [form] = /<form[^>]*method="post".*?<\/form>/is.exec(html) ?? []
  if (!form) return undefined
  const hidden = form.match(/<input[^>]*type="hidden"[^>]*>/g) ?? []
  const pairs = hidden.map((input) => [attribute(input, 'name'), attribute(input, 'value')])
  return { action: new URL(attribute(form, 'action'), url).href, fields: Object.fromEntries(pairs) }
}

/**
 * Goes from `start` as far as it can, choosing `idp` at the picker and logging in where asked.
 * Returns the last page, and each request on the way as `trail`.
 */
export async function journey(start, idp) {
  const jars = new Map()
  const trail = []

  async function send(url, fields) {
    if (trail.push({ url, fields }) > 25) throw new Error(`going round in circles at ${url}`)
    const { origin, hostname } = new URL(url)
    if (!['127.0.0.1', 'localhost'].includes(hostname)) throw new Error(`sent away to ${url}`)
    const jar = jars.get(origin) ?? jars.set(origin, new Map()).get(origin)
    const response = await fetch(url, {
      redirect: 'manual',
      headers: { cookie: [...jar].map((pair) => pair.join('=')).join('; ') },
      ...(fields && { method: 'POST', body: new URLSearchParams(fields) }),
    })
    for (const line of response.headers.getSetCookie()) {
      jar.set(.../^([^=]*)=([^;]*)/.exec(line).slice(1))
    }
    const html = await response.text()
    const location = response.headers.get('location')
    return location ? send(new URL(location, url).href) : { url, html, status: response.status }
  }

  function answerTo({ html }, { fields }) {
    if (html.includes(`name="idp" value="${idp}"`)) return { idp }
    if (fields.AuthState) return LOGIN
    return fields.SAMLRequest || fields.SAMLResponse ? {} : undefined
  }

  for (let page = await send(start); ; ) {
    const form = formIn(page)
    const answer = form && answerTo(page, form)
    if (!answer) return { ...page, trail }
    page = await send(form.action, { ...form.fields, ...answer })
  }
}
