import type { Code } from '../base/codes.js'
import { InputError, quote } from '../base/errors.js'

/** The key of the string that tells the visitor what is wrong. */
export type Reason =
  | 'errorRequest'
  | 'errorService'
  | 'errorOrganisation'
  | 'errorExpired'
  | 'errorTooLong'
  | 'errorNotFound'
  | 'errorBusy'
  | 'errorUnavailable'

/** A request that we will not serve. The message is for the operator. */
export class Refusal extends InputError {
  readonly reason: Reason
  readonly status: number

  constructor(reason: Reason, code: Code, message: string, status = 400) {
    super(code, message)
    this.reason = reason
    this.status = status
  }
}

/** Quotes a value from the request, unless it has room for a sentence that could fool the reader. */
export function cite(value: string): string {
  return /^[\x21-\x7e]{1,1024}$/.test(value) ? quote(value) : '(not a URI)'
}
