// Reads a SimpleSAMLphp metadata file: it evaluates the PHP, and collects each entry of $metadata.
// A file that fills SWITCHwayf's variables instead goes to that reader.
import { own } from '../../base/data.js'
import { BINDING } from '../../base/saml.js'
import { PhpEvaluator } from '../../php/evaluator.js'
import type { PhpHost } from '../../php/machine.js'
import { RSA_URI } from '../../xml/algorithms.js'
import type { Collector, TextReader } from '../collector.js'
import { LIST_VARIABLES, readLists } from '../switchwayf/reader.js'
import { CIPHERS } from './checks.js'
import { addEntry, OPTIONS_ACTED_ON } from './entity.js'

const NAME_ID = 'urn:oasis:names:tc:SAML:2.0:nameid-format:'

/** Constants of the libraries inside SimpleSAMLphp that its documentation uses in metadata. */
const LIBRARY: Record<string, string> = {
  BINDING_HTTP_REDIRECT: BINDING.redirect,
  BINDING_HTTP_POST: BINDING.post,
  BINDING_HTTP_ARTIFACT: BINDING.artifact,
  BINDING_SOAP: 'urn:oasis:names:tc:SAML:2.0:bindings:SOAP',
  NAMEID_PERSISTENT: `${NAME_ID}persistent`,
  NAMEID_TRANSIENT: `${NAME_ID}transient`,
  ...Object.fromEntries(CIPHERS.map(({ constant, uri }) => [constant, uri])),
  RSA_SHA1: RSA_URI.sha1,
  RSA_SHA256: RSA_URI.sha256,
  RSA_SHA384: RSA_URI.sha384,
  RSA_SHA512: RSA_URI.sha512,
}
const LIBRARY_CLASS = /(SAML2[\\_]Const(ants)?|XMLSecurity\\Constants|XMLSecurityKey)$/

const classConstant = (className: string, name: string): string | undefined =>
  LIBRARY_CLASS.test(className) ? own(LIBRARY, name.replace(/^(SIG|BLOCK_ENC)_/, '')) : undefined

export function phpReader(collector: Collector, host?: PhpHost): TextReader {
  const evaluator = new PhpEvaluator({
    name: collector.options.name,
    now: collector.options.now,
    host: { ...host, classConstant },
    warn: (place, code, message) => collector.warner(place)(code, message),
  })
  return {
    write: (text) => evaluator.write(text),
    end() {
      if (!evaluator.fills('metadata') && LIST_VARIABLES.some((name) => evaluator.fills(name))) {
        readLists(collector, evaluator)
        return
      }
      for (const { key, value, place } of evaluator.entries((name) => OPTIONS_ACTED_ON.has(name))) {
        addEntry(collector, key, value, place)
      }
    },
  }
}
