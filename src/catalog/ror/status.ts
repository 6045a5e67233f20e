import type { SourceStatus } from '../format.js'

/** The dump's status travels in the list of the sources' statuses, where `organisations` marks it. */
export interface RorStatus extends SourceStatus {
  /** The records that can be joined: not withdrawn, and with a domain or a website. */
  organisations: number
}

export function isRorStatus(status: SourceStatus): status is RorStatus {
  return 'organisations' in status
}
