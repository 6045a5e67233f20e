// Puts this release into a project that `init` wrote.

import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { version } from '#release'
import { decodeAll } from '../../base/decode.js'
import { InputError, messageOf } from '../../base/errors.js'
import { PACKAGE_ROOT } from '../files/config.js'
import { readFile, writeAtomically } from '../files/disk.js'
import { type Call, usage } from './arguments.js'
import { asJson, ownManifest, VENDORED, vendor } from './init.js'
import { print } from './terminal.js'

const BUILD = 'idp-picker build --assets .wrangler/assets'
const BUNDLE = '.wrangler/picker.bin'

/** A project from before --bundle gets it, if both lines are as `init` wrote them. */
async function useBundle(folder: string): Promise<string> {
  const files = ['worker.js', 'wrangler.toml'].map((name) => join(folder, name))
  const [worker = '', config = ''] = files.map((file) =>
    existsSync(file) ? readFileSync(file, 'utf8') : '',
  )
  if (config.includes('--bundle')) return ''
  const call = 'export default createWorker()'
  if (!worker.includes(call) || !config.includes(`${BUILD}"`)) {
    return '\nworker.js or wrangler.toml has been edited, so both stay. For a quick cold start, see docs/workers.md.'
  }
  const changed = [
    worker.replace(
      call,
      `import bundle from './${BUNDLE}'\n\nexport default createWorker({ bundle })`,
    ),
    config
      .replace(`${BUILD}"`, `${BUILD} --bundle ${BUNDLE}"`)
      .replace('["nodejs_compat"]', '["nodejs_compat", "global_fetch_strictly_public"]'),
  ]
  for (const [at, file] of files.entries()) await writeAtomically(file, [changed[at] ?? ''])
  return '\nworker.js and wrangler.toml now put the catalog into the bundle.'
}

/** It is written back, so text in another encoding is refused and not guessed at. */
function readManifest(source: string): { dependencies?: Record<string, string> } | null {
  const text = decodeAll(readFile(source), (line) => {
    throw new InputError('encoding', 'this line is not UTF-8; save the file as UTF-8', {
      source,
      line,
    })
  })
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new InputError('json-syntax', `not valid JSON: ${messageOf(error)}`, { source })
  }
}

async function replaceCopy(target: string): Promise<void> {
  if (existsSync(target) && realpathSync(target) === realpathSync(PACKAGE_ROOT)) {
    throw usage("this is the project's own copy; run the new release's command")
  }
  await vendor(target, ownManifest())
}

export async function run({ operands: [folder = '.', ...more] }: Call): Promise<number> {
  if (more.length > 0) throw usage('upgrade takes one folder')
  const [file, target] = [join(folder, 'package.json'), join(folder, VENDORED)]
  const hasImage = existsSync(join(folder, 'Dockerfile')) && existsSync(target)
  const manifest = hasImage && !existsSync(file) ? null : readManifest(file)
  if (hasImage && !manifest?.dependencies?.['idp-picker']) {
    await replaceCopy(target)
    print(
      `Put idp-picker ${version} into ${target}.\nNow read docs/upgrading.md there, and run \`docker compose up --build --detach\`.`,
    )
    return 0
  }
  const isForWorkers =
    existsSync(target) ||
    ['toml', 'json', 'jsonc'].some((type) => existsSync(join(folder, `wrangler.${type}`)))
  if (!isForWorkers || !manifest?.dependencies?.['idp-picker']) {
    throw new InputError(
      'unreadable',
      'this is not the package.json of a Workers project that has idp-picker; on a server, npm install the new tarball',
      { source: file },
    )
  }
  await replaceCopy(target)
  manifest.dependencies['idp-picker'] = `file:${VENDORED}`
  await writeAtomically(file, asJson(manifest))
  print(
    `Put idp-picker ${version} into ${target}.${await useBundle(folder)}\nNow run \`npm install\` there, read docs/upgrading.md, and deploy.`,
  )
  return 0
}
