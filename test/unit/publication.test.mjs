import { expect, test } from 'vitest'
import { readEntities, writeEntities } from '../../src/catalog/snapshot/snapshot.ts'
import { read } from '../support/inside.mjs'
import { aggregate, idpXml, NAMESPACES } from '../support/metadata.mjs'

const TIME = '2026-03-01T10:00:00Z'
const info = (time = TIME) =>
  `<Extensions><PublicationInfo xmlns="urn:oasis:names:tc:SAML:metadata:rpi" publisher="p" creationInstant="${time}"/></Extensions>`
const entity = `<EntityDescriptor ${NAMESPACES} entityID="urn:a">${info()}<IDPSSODescriptor/></EntityDescriptor>`

test.each([
  ['a group', aggregate([info(), idpXml('a')])],
  ['a lone entity', entity],
])('the creationInstant of %s is read, and kept with its last good data', async (_, xml) => {
  const kept = readEntities(Buffer.concat(writeEntities(await read(xml), {})))
  expect(kept.createdAt).toBe(Date.parse(TIME))
})

test.each([
  ['is malformed', [info('yesterday'), idpXml('a')]],
  ['belongs to an entity', [entity]],
  [
    'belongs to an inner group',
    [`<EntitiesDescriptor>${info()}</EntitiesDescriptor>`, idpXml('a')],
  ],
  [
    'stands in the Signature',
    [
      `<s:Signature xmlns:s="http://www.w3.org/2000/09/xmldsig#">${info()}</s:Signature>`,
      idpXml('a'),
    ],
  ],
])('a creationInstant that %s does not date the feed', async (_, parts) => {
  expect((await read(aggregate(parts))).createdAt).toBeUndefined()
})
