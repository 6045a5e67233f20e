import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { aggregate, CATEGORY, HIDE, idpXml, spXml, svgUri } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { shared } from '../support/shared.mjs'
import { startShibboleth } from './apache.mjs'
import { download } from './programs.mjs'

/** We trim the texts, and sort the list by name. */
async function recordsAt(url) {
  const tidy = (key, value) => (key === 'value' ? value.trim() : value)
  const records = JSON.parse(await download(url), tidy)
  return Object.fromEntries(records.map((record) => [record.entityID, record]))
}

async function expectSameFeed(xml) {
  const picker = await serve(['idps.xml', '--offline'], { cwd: scratch({ 'idps.xml': xml }) })
  const shibboleth = await startShibboleth({ picker: picker.url, documents: [xml] })
  try {
    const theirs = await recordsAt(`${shibboleth.origin}/Shibboleth.sso/DiscoFeed`)
    expect(Object.keys(theirs).length).toBeGreaterThan(1)
    expect(await recordsAt(`${picker.url}/DiscoFeed`)).toEqual(theirs)
  } finally {
    await Promise.all([picker.stop(), shibboleth.stop()])
  }
}

test("/DiscoFeed equals Shibboleth's for names, keywords, logos and hidden IdPs", () =>
  expectSameFeed(
    aggregate([
      idpXml('full', {
        name: { en: 'The "Full" <University>', ja: '完全大学' },
        description: { en: 'Back\\slash & more' },
        keywords: { en: 'two+words other', de: 'wort' },
        logos: [{ url: svgUri() }, { url: 'https://full.example/de.png', width: 80, lang: 'de' }],
      }),
      idpXml('plain'),
      idpXml('hidden', { attributes: { [CATEGORY]: HIDE } }),
      spXml('service'),
    ]),
  ))

test
  .runIf(HAS.shared)
  .each(['wayf-dk-edugain-2019', 'switch-aaitest-2019', 'swamid-1.0', 'incommon-2010'])(
  "/DiscoFeed equals Shibboleth's for %s",
  (name) => {
    // Shibboleth cannot be told what day it is.
    const xml = readFileSync(shared(`metadata/xml/${name}.xml`), 'utf8')
    return expectSameFeed(xml.replace(/ validUntil="[^"]*"/g, ''))
  },
)
