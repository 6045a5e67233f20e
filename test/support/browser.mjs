import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { chromium } from 'playwright-core'
import { which } from './processes.mjs'
import { ROOT } from './shared.mjs'

const LOOPBACK_ONLY = [
  '--disable-background-networking',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
]

/** On Linux, a browser and its libraries come in an npm package. Elsewhere Playwright downloads one. */
async function obtain() {
  if (process.platform === 'linux' && process.arch === 'x64') {
    const { default: packaged, inflate } = await import('@sparticuz/chromium')
    const executablePath = await packaged.executablePath()
    const libraries = await inflate(
      join(ROOT, 'node_modules/@sparticuz/chromium/bin/al2023.tar.br'),
    )
    const env = { ...process.env, LD_LIBRARY_PATH: join(libraries, 'lib') }
    return { executablePath, env: { FONTCONFIG_PATH: join(tmpdir(), 'fonts'), ...env } }
  }
  if (!existsSync(chromium.executablePath())) {
    const playwright = join(
      dirname(import.meta.resolve('playwright-core').replace('file://', '')),
      'cli.js',
    )
    spawnSync(process.execPath, [playwright, 'install', 'chromium'], { stdio: 'inherit' })
  }
  return {}
}

/** Chromium's headless shell opens a page at a third of the cost. The whole browser is what visitors have. */
const SHELL_FIRST = ['chromium-headless-shell', 'chromium', 'google-chrome']
const WHOLE_FIRST = ['chromium', 'google-chrome', 'chromium-headless-shell']

/** CHROMIUM names a browser, or is "own" for the one that the tests get by themselves. */
export async function findBrowser() {
  const { CHROMIUM, WHOLE_BROWSER } = process.env
  const installed = CHROMIUM ?? (WHOLE_BROWSER ? WHOLE_FIRST : SHELL_FIRST).map(which).find(Boolean)
  return installed && installed !== 'own' ? { executablePath: installed } : obtain()
}

export const launch = async () => chromium.launch({ ...(await findBrowser()), args: LOOPBACK_ONLY })
