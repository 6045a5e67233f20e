import * as fc from 'fast-check'
import { h } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { expect, test } from 'vitest'
import { rowHtml } from '../../views/pages/prerendered.tsx'
import { Row } from '../../views/picker/row.tsx'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idpXml, SVG, svgUri } from '../support/metadata.mjs'

test('a row from a template is the row that the component renders', async () => {
  const text = fc.constantFrom('Ab', 'ab.', '<mark>x</mark>', '"A" & $& B', '大学')
  const rows = fc.record({
    entityID: fc.constant('a'),
    name: text,
    description: fc.option(text),
    logo: fc.option(fc.constant('/logos/1')),
    countryName: text,
    field: fc.constantFrom(undefined, 'name', 'acronym', 'alias'),
  })
  const templates = new Map()
  for (const { field, ...row } of await fc.sample(rows, { seed: 1, numRuns: 500 })) {
    const ranges = field === 'acronym' ? [] : [[1, 2]]
    const idp = { ...row, match: field && { field, text: row.name, ranges } }
    for (const _ of [1, 2]) expect(rowHtml(idp, templates)).toBe(renderToString(h(Row, { idp })))
  }
})

test.each([undefined, 'ja'])(
  'a proper logo tagged %s beats an icon in the reader’s language',
  async (lang) => {
    const logos = [
      { url: svgUri(), width: 32, height: 32, lang: 'en' },
      { url: svgUri(`${SVG}<!-- logo -->`), width: 160, height: 60, lang },
    ]
    const person = visitor(await appOf([aggregate([idpXml('a', { logos })])]))
    const [{ logo }] = (await person.ask('')).results
    expect((await person.get(logo)).html).toContain('<!-- logo -->')
  },
)
