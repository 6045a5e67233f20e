// Basic authentication for a URL in the settings that has `user@` or `user:password@`.
import { Buffer } from 'node:buffer'
import { unescape as unescapeUrl } from 'node:querystring'
import { type Fields, own, stringOf } from './data.js'
import { InputError } from './errors.js'

export interface Login {
  /** The URL without its user and password. */
  url: URL
  /** The headers for one hop. From the first redirect to another origin on, there are none. */
  headersFor(hop: URL): { authorization?: string }
}

/** Makes the login for one request. `passwordEnv` names a password in `secrets`, which comes before the URL's. */
export function loginAt(location: URL, passwordEnv: string | undefined, secrets: Fields): Login {
  const { username, password } = location
  const url = Object.assign(new URL(location), { username: '', password: '' })
  if (!username) return { url, headersFor: () => ({}) }
  const secret = passwordEnv ? stringOf(own(secrets, passwordEnv)) : unescapeUrl(password)
  if (secret === undefined)
    throw new InputError(
      'bad-setting',
      `its password is to come from ${passwordEnv}, which is not set`,
    )
  const pair = Buffer.from(`${unescapeUrl(username)}:${secret}`)
  let hasLeft = false
  return {
    url,
    headersFor(hop) {
      hasLeft ||= hop.origin !== url.origin
      return hasLeft ? {} : { authorization: `Basic ${pair.toString('base64')}` }
    },
  }
}
