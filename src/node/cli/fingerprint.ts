import { parseCertificates } from '../../metadata/certificate.js'
import { readCertificates } from '../files/config.js'
import { type Call, usage } from './arguments.js'
import { print } from './terminal.js'

export async function run({ operands: [file, ...more] }: Call): Promise<number> {
  if (!file || more.length > 0) throw usage('fingerprint takes one certificate file')
  for (const certificate of parseCertificates(readCertificates(file))) {
    print(`sha1 Fingerprint=${certificate.fingerprint}`)
    print(`sha256 Fingerprint=${certificate.fingerprint256}`)
  }
  return 0
}
