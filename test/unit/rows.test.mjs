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
    domain: fc.constantFrom(null, 'Ab'),
    field: fc.constantFrom(undefined, 'name', 'acronym', 'alias', 'otherName', 'domain', 'city'),
    otherText: text,
    lang: fc.constantFrom(undefined, 'de'),
    isMarked: fc.boolean(),
  })
  const templates = { byName: new Map(), byOtherText: new Map() }
  const samples = await fc.sample(rows, { seed: 1, numRuns: 500 })
  // Each row comes with its own match and then with another row's, which must not use the same template.
  for (const [at, row] of samples.entries()) {
    for (const { field, otherText, lang, isMarked } of [row, row, samples.at(at - 1)]) {
      const ranges = field === 'acronym' || !isMarked ? [] : [[1, 2]]
      const match = field && { field, text: field === 'name' ? row.name : otherText, lang, ranges }
      const idp = { ...row, match }
      expect(rowHtml(idp, templates)).toBe(renderToString(h(Row, { idp })))
    }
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
