import { existsSync } from 'node:fs'
import { which } from './processes.mjs'
import { hasShared } from './shared.mjs'

/** What this machine has of the things that some suites need. */
export const HAS = {
  shared: hasShared,
  php: Boolean(which('php')),
  xmlsec: Boolean(which('xmlsec1')),
  schemas: Boolean(which('xmllint')) && existsSync('/usr/share/xml/opensaml'),
}
