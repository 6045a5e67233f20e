import { expect, test } from 'vitest'
import { snapshotFile } from '../../src/catalog/snapshot/snapshot.ts'
import { createPicker } from '../../src/index.ts'
import { visitor } from '../support/client.mjs'
import { snapshotOf } from '../support/inside.mjs'
import { idOf, phpIdps } from '../support/metadata.mjs'

const snapshot = Buffer.concat(snapshotFile(await snapshotOf([phpIdps(['north', 'south'])])))

test('createPicker applies overrides of IdPs to the snapshot', async () => {
  const idps = { [idOf('north')]: { hidden: true }, [idOf('south')]: { name: 'Meridian' } }
  const user = visitor(createPicker({ snapshot, settings: { idps } }))
  expect([await user.search('north'), await user.search('meridian')]).toEqual([[], [idOf('south')]])
})

test.each([
  { look: { logo: 'logo.svg' } },
  { look: { cssFile: 'own.css' } },
  { services: { 'urn:sp': { keyFile: 'key.pem' } } },
])('createPicker refuses %j, as it reads no file', (settings) => {
  expect(() => createPicker({ snapshot, settings })).toThrow('none is read here')
})
