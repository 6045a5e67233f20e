// Whether what a URL has served may be believed. XML needs a signature, and anything else needs https.
import { InputError, type Problem } from '../base/errors.js'
import { isExposed } from '../base/exposed.js'
import type { Reading } from '../metadata/model.js'
import type { Input, Source } from './input.js'

const LOUD = 'set dangerouslyAcceptUnsigned = true on the source'

/** Refuses an answer over plain http, unless a signature or the operator vouches for the input. */
export function refuseIfExposed(input: Input, url: URL | undefined, what = 'the source'): void {
  if (!url || !isExposed(url)) return
  if (input.kind === 'ror') {
    const message = 'the dump has no signature, so use https all the way, or a file'
    throw new InputError('needs-https', message)
  }
  if (input.certs.length > 0 || input.dangerouslyAcceptUnsigned) return
  const message = `${what} has no signature and ${url.host} is asked over plain http, so use https all the way, or ${LOUD}`
  throw new InputError('needs-https', message)
}

/** Refuses a format that nothing vouches for. It is called as soon as the format is known. */
export function admit(source: Source, url: URL, format: Reading['format']): void {
  if (source.certs.length > 0) {
    if (format === 'xml') return
    // Otherwise whoever can answer for the URL could do away with the signature.
    const message = `a URL with a certificate must serve signed XML, and this one serves ${format}; if that is meant, list it in the settings without certs`
    throw new InputError('signature-missing', message)
  }
  if (format === 'xml' && !source.dangerouslyAcceptUnsigned) {
    const message = `XML from a URL needs the federation's signing certificate: pass --cert, or ${LOUD}`
    throw new InputError('needs-certificate', message)
  }
  refuseIfExposed(source, url, format)
}

/** Warns where the source's settings on trust do not apply to what it turned out to be. */
export function trustProblems(source: Source, { format }: Reading, url?: URL): Problem[] {
  const warning = { severity: 'warning', source: source.label } as const
  if (format === 'xml') return []
  if (source.certs.length > 0) {
    const message = `it is not verified, as only XML has a signature and this is ${format}; list it in the settings without certs, and pass no --cert`
    return [{ ...warning, code: 'unverified', message }]
  }
  if (!source.dangerouslyAcceptUnsigned || url?.protocol !== 'https:') return []
  const message = `dangerouslyAcceptUnsigned has no effect, as ${format} over https is accepted without it; remove it`
  return [{ ...warning, code: 'no-effect', message }]
}
