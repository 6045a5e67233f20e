// A page that was written for SWITCHwayf's embedded picker logs in at a real Shibboleth SP.
import { afterAll, beforeAll, expect, test } from 'vitest'
import { namesOn, row } from '../browser/stage.mjs'
import { launch } from '../support/browser.mjs'
import { aggregate, idpXml } from '../support/metadata.mjs'
import { scratch, serve } from '../support/processes.mjs'
import { startShibboleth } from './apache.mjs'
import { xmlFiles } from './programs.mjs'
import { admitServices, LOGIN, startIdp } from './simplesamlphp.mjs'
import { frontDoor } from './world.mjs'

let door, home, own, service, picker, browser

const snippet = (sp) => `<!doctype html><html lang="en"><title>Journal</title>
<script type="text/javascript"><!--
var wayf_URL = "${door.url}/SWITCHaai/WAYF";
var wayf_sp_entityID = "${sp}/sp";
var wayf_sp_handlerURL = "${sp}/Shibboleth.sso";
var wayf_return_url = "${sp}/private/article";
var wayf_use_disco_feed = true;
var wayf_additional_idps = [{name: "Own Institute", entityID: "${own.entityID}"}];
//-->
</script>
<script type="text/javascript" charset="UTF-8"><!--
document.write('<script src="' + wayf_URL + '/embedded-wayf.js?' + new Date().getTime() + '"></scr' + 'ipt>');
//-->
</script>`

beforeAll(async () => {
  door = await frontDoor()
  home = await startIdp('Home', ['saml20'])
  own = await startIdp('Own', ['saml20'])
  service = await startShibboleth({
    picker: door.url,
    documents: [home.xml, own.xml],
    pagesAt: (sp) => ({ 'wayf.html': snippet(sp) }),
  })
  for (const idp of [home, own]) admitServices(idp, [service.xml])
  const cwd = scratch({
    ...xmlFiles('entity', [service.xml, home.xml, aggregate([idpXml('stranger')])]),
    'idp-picker.toml': `offline = true\npublicUrl = "${door.url}"\n[[sources]]\nlocation = "."\n[switchwayf]\n`,
  })
  picker = await serve([], { cwd })
  door.target = picker.url
  browser = await launch()
})
afterAll(() =>
  Promise.all([browser?.close(), ...[door, home, own, service, picker].map((one) => one?.stop())]),
)

test.each(['Home', 'Own'])('the snippet logs in at the %s IdP', async (name) => {
  const page = await browser.newPage({ locale: 'en' })
  await page.goto(`${service.origin}/wayf.html`)
  await row(page, 'Own Institute').waitFor()
  expect(await namesOn(page), "the service's DiscoFeed lacks the stranger").toHaveLength(2)
  await page.locator(`.idp[value="${{ Home: home, Own: own }[name].entityID}"]`).click()
  await page.locator('[name=username]').fill(LOGIN.username)
  await page.locator('[name=password]').fill(LOGIN.password)
  await page.keyboard.press('Enter')
  await page.waitForURL(`${service.origin}/private/article`)
  expect(await page.innerText('body')).toBe(`Welcome, visitor-${name}`)
})
