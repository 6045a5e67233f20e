// Reads one source of metadata, whatever its format, and refuses it unless it is whole and valid.

import { type Chunks, collect } from '../base/bytes.js'
import { InputError, type Problem, toProblem } from '../base/errors.js'
import { isContainer } from '../catalog/snapshot/container.js'
import { readEntities } from '../catalog/snapshot/snapshot.js'
import { pinnedKeys } from '../metadata/certificate.js'
import type { Reading } from '../metadata/model.js'
import { refuseOtherIssuer } from '../metadata/oidc/issuer.js'
import { openContent, type ReadOptions, readMetadata } from '../metadata/read.js'
import type { Settings } from '../settings/schema.js'
import type { Opened, Source } from './input.js'
import { admit, trustProblems } from './trust.js'
import { inRole, type Optional, unusedIn } from './unused.js'

export interface SourceReading extends Reading {
  /** The bytes of a source that is a snapshot. */
  file?: Uint8Array
  unused?: Optional[]
}

/** Resolves only with metadata that is whole, verified and not past its own validUntil. */
export async function readSource(
  source: Source,
  { chunks, options, url }: Opened & { chunks: Chunks },
  {
    now,
    inspect,
    idps = {},
  }: Pick<ReadOptions, 'now' | 'inspect'> & Partial<Pick<Settings, 'idps'>>,
): Promise<SourceReading> {
  const content = await openContent(chunks)
  // Certificates are looked for only in an inspection, so otherwise certDir counts as used.
  const used = new Set<Optional>(inspect ? [] : ['certDir'])
  const noting = (name: Optional, read: ReadOptions['readIcon']): ReadOptions['readIcon'] =>
    read &&
    ((path) => {
      used.add(name)
      return read(path)
    })
  let reading: SourceReading
  try {
    if (isContainer(content.head)) {
      if (url) admit(source, url, 'snapshot')
      const file = await collect(content.chunks)
      const rest = { problems: [], certificates: new Map(), file }
      reading = { ...readEntities(file), format: 'snapshot', ...rest }
    } else {
      const { label: name, baseUrl } = source
      const keys = pinnedKeys(source)
      const readIcon = noting('iconDir', options?.readIcon)
      const readCertificate = noting('certDir', options?.readCertificate)
      const given = { name, now, inspect, baseUrl, keys, ...options, readIcon, readCertificate }
      const admitted = url && { admit: (format: Reading['format']) => admit(source, url, format) }
      reading = inRole(await readMetadata(content, { ...given, ...admitted }), source)
    }
  } catch (error) {
    const isEmpty = error instanceof InputError && error.code === 'no-entities'
    if (!isEmpty || !source.folder) throw error
    const problems: Problem[] = [{ ...toProblem(error, source.label), severity: 'warning' }]
    const none = { idps: [], services: [], images: new Map(), certificates: new Map() }
    reading = { ...none, format: 'empty', problems }
    return { ...reading, unused: unusedIn(source, reading, used, idps) }
  } finally {
    await content.close()
  }
  refuseOtherIssuer(source.location, reading)
  if (reading.validUntil !== undefined && reading.validUntil <= now) {
    const date = new Date(reading.validUntil).toISOString()
    throw new InputError(
      'source-expired',
      `the metadata expired at ${date} (validUntil); to try an old file, pass --now with an earlier date`,
    )
  }
  const problems = [...trustProblems(source, reading, url), ...reading.problems]
  return { ...reading, problems, unused: unusedIn(source, reading, used, idps) }
}
