// The operator's footer and links, a service's logo, and the assets of earlier settings.
import { describe, expect, test } from 'vitest'
import { Look } from '../../src/http/response/theme.ts'
import { Languages } from '../../src/i18n/strings.ts'
import { parseSettings } from '../../src/settings/parse.ts'
import { visitor } from '../support/client.mjs'
import { appOf } from '../support/inside.mjs'
import { aggregate, idOf, idpXml, SVG, spOf, spXml, svgUri } from '../support/metadata.mjs'

const FEED = aggregate([idpXml('alder'), idpXml('birch', { bindings: ['post'] }), spXml('wiki')])
const open = async (settings) => visitor(await appOf([FEED], { sp: spOf('wiki'), ...settings }))
const footerOf = ({ html }) => /<footer>(.*)<\/footer>/.exec(html)?.[1]
const linksOf = (page) => [...footerOf(page).matchAll(/href="([^"]*)"/g)].map(([, url]) => url)
const inBoth = (path) => ({
  en: `https://fed.example/en/${path}`,
  de: `https://fed.example/de/${path}`,
})

describe('the footer', () => {
  const footer = [{ text: { en: 'Imprint', de: 'Impressum' }, url: inBoth('imprint') }]

  test.each(['/login?', '/forget?', '/ds?', '/nowhere?', `/login?idphint=${idOf('birch')}&`])(
    'is on the page at %s',
    async (path) => {
      const page = await (await open({ look: { footer } })).get(`${path}lang=de`)
      expect(footerOf(page)).toBe(
        '<a href="https://fed.example/de/imprint" dir="auto">Impressum</a>',
      )
    },
  )

  test.each([
    ['de', 'de'],
    ['fr', 'en'],
  ])('leads a reader of %s to the links in %s', async (lang, shown) => {
    const look = { footer, helpUrl: inBoth('help'), privacyUrl: inBoth('privacy') }
    const page = await (await open({ look })).get(`/login?lang=${lang}`)
    expect(linksOf(page)).toEqual(['help', 'privacy', 'imprint'].map((path) => inBoth(path)[shown]))
  })

  test('keeps markup as text', async () => {
    const page = await (await open({ look: { footer: [{ text: '<!----><b>' }] } })).get('/login')
    expect(footerOf(page)).toBe('<span dir="auto">&lt;!---->&lt;b></span>')
  })

  test('refuses a link that is a script', () => {
    const look = { footer: [{ text: 'Imprint', url: { en: 'javascript:alert(1)' } }] }
    expect(() => parseSettings({ look })).toThrow(/footer.*url/)
  })
})

describe("a service's logo", () => {
  const REMOTE = 'https://cdn.example/wiki.png'
  async function pageWith(logo, more) {
    const user = await open({ services: { [spOf('wiki')]: { logo } }, ...more })
    const page = await user.get('/login')
    const [, images] = /img-src ([^;]*)/.exec(page.headers.get('content-security-policy'))
    return { user, images, src: /<img[^>]* src="([^"]*)"/.exec(page.html)?.[1] }
  }

  test('is served by the picker if it is inline', async () => {
    const { user, src } = await pageWith(svgUri())
    expect((await user.get(src)).html).toBe(SVG)
  })

  test('is linked if it is remote, and the policy allows only its origin', async () => {
    expect(await pageWith(REMOTE)).toMatchObject({
      src: REMOTE,
      images: "'self' data: https://cdn.example",
    })
  })

  test('is left out if it is remote and the picker is offline', async () => {
    expect(await pageWith(REMOTE, { offline: true })).toMatchObject({
      src: undefined,
      images: "'self' data:",
    })
  })

  test('keeps the policy short, however many origins there are', async () => {
    const entries = Array.from({ length: 200 }, (_, n) => [
      spOf(`s${n}`),
      { logo: `https://s${n}.example/logo.png` },
    ])
    const { images } = await pageWith(REMOTE, { services: Object.fromEntries(entries) })
    expect(images).toBe("'self' data: https: http:")
  })
})

test("a page's stylesheet and script outlast four changes of the settings, and not five", () => {
  const lookOf = (n, previous) => {
    const settings = parseSettings({
      look: { css: `a{order:${n}}` },
      strings: { en: { search: `Search ${n}` } },
    })
    return new Look(settings, new Languages(settings), false, previous)
  }
  const first = lookOf(0)
  const names = [first.stylesheets.first, first.scripts.first('en')].map(
    (path) => path.split('/')[2],
  )
  const fourth = [1, 2, 3, 4].reduce((look, n) => lookOf(n, look), first)
  expect(names.filter((name) => fourth.asset(name))).toEqual(names)
  expect(names.filter((name) => lookOf(5, fourth).asset(name))).toEqual([])
})
