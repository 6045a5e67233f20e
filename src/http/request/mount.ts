// Where another Hono app has mounted us. `hono/route` cannot say, because it reads a private symbol,
// and the other app's context may come from another copy of Hono.
import type { Context, Handler } from 'hono'

const mounts = new WeakMap<Context, string>()

/** The part of the request's path that stands before our own route, or ''. */
export const mountOf = (context: Context): string => mounts.get(context) ?? ''

const stepsOf = (path: string): string[] => path.replace(/\/$/, '').split('/')

/** Makes a handler of the route `pattern` note the mount before it runs. */
export function notingMount(pattern: string, handler: Handler): Handler {
  const own = stepsOf(pattern).length - 1
  return (context, next) => {
    const { path } = context.req
    if (path !== pattern) {
      const steps = stepsOf(path)
      const mount = steps.slice(0, steps.length - own).join('/')
      // A link that began with two slashes would lead to another host.
      if (mount) mounts.set(context, mount.replace(/^[/\\]+/, '/'))
    }
    return handler(context, next)
  }
}
