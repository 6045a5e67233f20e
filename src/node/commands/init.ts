import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { InputError } from '../../base/errors.js'
import { PACKAGE_ROOT } from '../config.js'
import { fileError, writeAtomically } from '../disk.js'
import { type Call, usage } from './arguments.js'
import { print } from './terminal.js'

const TEMPLATE = join(PACKAGE_ROOT, 'static', 'project')

/** It depends on this very copy of idp-picker, wherever that was installed from. */
function manifest(): string {
  const own = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
  const { node, wrangler } = own.devDependencies
  const project = {
    private: true,
    type: 'module',
    scripts: {
      check: 'idp-picker check',
      start: 'idp-picker serve',
      dev: 'wrangler dev',
      deploy: 'wrangler deploy',
    },
    dependencies: { 'idp-picker': `file:${resolve(PACKAGE_ROOT)}` },
    // wrangler needs a newer Node than idp-picker does.
    devDependencies: { node, wrangler },
    allowScripts: own.allowScripts,
  }
  return `${JSON.stringify(project, null, 2)}\n`
}

export async function init({ operands: [folder = '.', ...more] }: Call): Promise<number> {
  if (more.length > 0) throw usage('init takes one folder')
  const exists = (name: string): boolean => existsSync(join(folder, name))
  const taken = ['idp-picker.toml', 'wrangler.toml', 'worker.js'].find(exists)
  if (taken) {
    const source = join(folder, taken)
    throw new InputError('exists', 'it exists already, so nothing was written', { source })
  }
  try {
    // The example IdP must not join metadata that is there already.
    for (const name of readdirSync(TEMPLATE).filter((name) => !exists(name))) {
      cpSync(join(TEMPLATE, name), join(folder, name), { recursive: true })
    }
  } catch (error) {
    throw fileError(error, 'written', folder)
  }
  const hadManifest = exists('package.json')
  const written = {
    'package.json': manifest(),
    '.gitignore': 'node_modules/\n.wrangler/\n.dev.vars\n',
  }
  for (const [name, content] of Object.entries(written)) {
    if (!exists(name)) await writeAtomically(join(folder, name), [content])
  }
  const steps = hadManifest
    ? ['npm install --save-dev wrangler', 'npx wrangler dev', 'npx wrangler deploy']
    : ['npm install', 'npm run dev', 'npm run deploy']
  print(`Wrote a project to ${resolve(folder)}. In that folder:

  1. Put your metadata into metadata/ in place of the example, or name a URL in idp-picker.toml.
  2. ${steps[0]}
  3. ${steps[1]}, to try it on this machine
  4. ${steps[2]}`)
  return 0
}
