// An app that stays the same while the app behind it is replaced, as it is when new settings take over.
// Another app copies our routes when it mounts us, and new settings may bring other routes.
import { unescape as unescapeUrl } from 'node:querystring'
import { Hono } from 'hono'
import { memoize, memoizeFor } from '../base/data.js'

/** The app, mounted under any path of so many steps. It answers a path that is not its own with a bare 404. */
const mounted = memoizeFor((app: Hono) =>
  memoize((depth: number) => {
    const pattern = Array.from({ length: depth }, (_, at) => `/:mount${at}`).join('')
    return new Hono().route(pattern || '/', app).notFound(() => new Response(null, { status: 404 }))
  }),
)

/** How many steps of the path belong to the app that has mounted us. `rest` is our part of it, decoded. */
function depthOf(path: string, rest = ''): number {
  const steps = path.split('/').slice(1)
  let depth = path === '/' ? 0 : steps.length
  // An escaped slash is one step of the path and two of `rest`, so the steps are measured and not counted.
  for (let left = rest.length; left > 0 && depth > 0; left--)
    left -= unescapeUrl(steps[--depth] ?? '').length
  return depth
}

export function switchingApp(current: () => Hono): Hono {
  const app = new Hono()
  app.on('ALL', ['/', '/:pickerPath{.+}'], async (context, next) => {
    const { req, env } = context
    const inner = mounted(current())(depthOf(req.path, req.param('pickerPath')))
    const answer = await inner.fetch(req.raw, env)
    const isOurs = answer.status !== 404 || answer.headers.has('content-type')
    return isOurs ? answer : next()
  })
  app.notFound(({ req, env }) => current().fetch(req.raw, env))
  return app
}
