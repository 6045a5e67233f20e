import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { InputError } from '../../base/errors.js'
import { PACKAGE_ROOT } from '../files/config.js'
import { fileError, writeAtomically } from '../files/disk.js'
import { type Call, usage } from './arguments.js'
import { print } from './terminal.js'

const TEMPLATE = join(PACKAGE_ROOT, 'static', 'project')
const FILES = ['idp-picker.toml', 'wrangler.toml', 'worker.js']
export const VENDORED = 'vendor/idp-picker'

interface Manifest {
  files: string[]
  scripts: Record<string, string>
  devDependencies: { node: string; wrangler: string }
  allowScripts: Record<string, boolean>
}

export const asJson = (value: object): string[] => [`${JSON.stringify(value, null, 2)}\n`]

export const ownManifest = (): Manifest =>
  JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))

export function copy(from: string, to: string): void {
  try {
    cpSync(from, to, { recursive: true })
  } catch (error) {
    throw fileError(error, 'written', to)
  }
}

/** The example IdP must not join metadata that is there already. */
export function addExampleMetadata(folder: string): void {
  const to = join(folder, 'metadata')
  if (!existsSync(to)) copy(join(TEMPLATE, 'metadata'), to)
}

/** No registry has this package, so the project gets a copy of it, ready built. */
export async function vendor(to: string, own: Manifest): Promise<void> {
  const { scripts: _scripts, devDependencies: _tools, allowScripts: _allowed, ...manifest } = own
  for (const name of [...own.files, 'LICENSE']) {
    rmSync(join(to, name), { recursive: true, force: true })
    copy(join(PACKAGE_ROOT, name), join(to, name))
  }
  await writeAtomically(join(to, 'package.json'), asJson(manifest))
}

function projectManifest({ devDependencies: { node, wrangler }, allowScripts }: Manifest): object {
  return {
    private: true,
    type: 'module',
    scripts: {
      check: 'idp-picker check',
      start: 'idp-picker serve',
      dev: 'wrangler dev',
      deploy: 'wrangler deploy',
    },
    dependencies: { 'idp-picker': `file:${VENDORED}` },
    // wrangler needs a newer Node than idp-picker does.
    devDependencies: { node, wrangler },
    allowScripts,
  }
}

export function refuseToOverwrite(folder: string, names: string[]): void {
  const source = names.map((name) => join(folder, name)).find((path) => existsSync(path))
  if (source)
    throw new InputError('exists', 'it exists already, so nothing was written', { source })
}

export async function run({ operands: [folder = '.', ...more] }: Call): Promise<number> {
  if (more.length > 0) throw usage('init takes one folder')
  const path = (name: string): string => join(folder, name)
  const exists = (name: string): boolean => existsSync(path(name))
  refuseToOverwrite(folder, FILES)
  for (const name of FILES) copy(join(TEMPLATE, name), path(name))
  addExampleMetadata(folder)
  if (!exists('.gitignore')) {
    await writeAtomically(path('.gitignore'), [
      'node_modules/\n.wrangler/\n.dev.vars\nusage.sqlite*\n',
    ])
  }

  const own = ownManifest()
  const hadManifest = exists('package.json')
  const installed = hadManifest && exists('node_modules/idp-picker')
  if (!installed) await vendor(path(VENDORED), own)
  if (!hadManifest) await writeAtomically(path('package.json'), asJson(projectManifest(own)))

  const missing = `${installed ? '' : `./${VENDORED} `}wrangler`
  const steps = hadManifest
    ? [`npm install ${missing} (wrangler needs Node 22)`, 'npx wrangler dev', 'npx wrangler deploy']
    : ['npm install', 'npm run dev', 'npm run deploy']
  print(`Wrote a project to ${resolve(folder)}. In that folder:

  1. Put your metadata into metadata/, or name a URL in idp-picker.toml.
  2. Put your service's metadata there too, or its origin into trustOrigins in idp-picker.toml.
  3. ${steps[0]}
  4. ${steps[1]}, to try it on this machine
  5. ${steps[2]}
  6. Give your service the Worker's /ds as its discovery URL.`)
  return 0
}
