// Reads an OpenID provider's configuration document. Only its issuer is kept, because the
// application talks to the provider and we do not.
import { type Fields, isFields } from '../../base/data.js'
import { InputError } from '../../base/errors.js'
import type { Collector } from '../collector.js'
import { ISSUER_RULE, isIssuer } from './issuer.js'

const MARKS = ['issuer', 'authorization_endpoint']
/** Only an entry of SimpleSAMLphp's `$metadata` has one of these. */
const ENTRY_MARKS = ['entityid', 'metadata-set', 'SingleSignOnService', 'AssertionConsumerService']
/** One of a document's marks must be among this many of its first members. */
const MOST_HELD = 500

export const isConfiguration = (record: Fields): boolean => MARKS.some((key) => key in record)

export function addProvider(collector: Collector, document: Fields, line: number): void {
  const { issuer, authorization_endpoint: endpoint } = document
  if (typeof issuer !== 'string' || !issuer.trim()) {
    collector.warner({ line })('bad-entity', 'an OpenID provider is skipped: it has no issuer')
    return
  }
  collector.entity(issuer, { line }, { issuer }, (_, warn) => {
    if (!isIssuer(issuer)) throw new InputError('bad-entity', `its issuer must be ${ISSUER_RULE}`)
    if (typeof endpoint !== 'string' || !endpoint)
      throw new InputError('bad-entity', 'it has no authorization_endpoint')
    collector.addProvider(issuer, warn)
  })
}

type Member = [key: string, value: unknown, line: number]

/**
 * Takes the members of a file that is one JSON object. That is either a configuration document or
 * a table of entities, so members are held back until one of them tells which. Those of a table go
 * to `onEntry`.
 */
export function documentOrTable(
  collector: Collector,
  onEntry: (...member: Member) => void,
): { add(...member: Member): void; end(): void } {
  const held: Member[] = []
  let isTable = false
  let document: Fields | undefined
  let issuerLine = 1
  function release(): void {
    for (const member of held.splice(0)) onEntry(...member)
  }
  return {
    add(key, value, line) {
      if (!isTable && MARKS.includes(key) && !isFields(value)) {
        document = { ...document, [key]: value }
        if (key === 'issuer') issuerLine = line
      }
      if (document) return
      held.push([key, value, line])
      isTable ||=
        held.length >= MOST_HELD || (isFields(value) && ENTRY_MARKS.some((mark) => mark in value))
      if (isTable) release()
    },
    end: () => (document ? addProvider(collector, document, issuerLine) : release()),
  }
}
