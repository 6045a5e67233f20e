// init --container: a Dockerfile, a compose.yaml, the settings, and a copy of this package.
import { join, resolve } from 'node:path'
import { PACKAGE_ROOT } from '../files/config.js'
import { type Call, usage } from './arguments.js'
import {
  addExampleMetadata,
  copy,
  ownManifest,
  refuseToOverwrite,
  VENDORED,
  vendor,
} from './init.js'
import { print } from './terminal.js'

const TEMPLATE = join(PACKAGE_ROOT, 'static', 'container')
const FILES = ['Dockerfile', 'compose.yaml', '.dockerignore', 'config/idp-picker.toml']

export async function run({ flags, operands: [folder = '.', ...more] }: Call): Promise<number> {
  if (flags.node) throw usage('init takes --node or --container, not both')
  if (more.length > 0) throw usage('init takes one folder')
  refuseToOverwrite(folder, [...FILES, VENDORED])

  for (const name of FILES) copy(join(TEMPLATE, name), join(folder, name))
  addExampleMetadata(join(folder, 'config'))
  await vendor(join(folder, VENDORED), ownManifest())
  print(`Wrote ${FILES.join(', ')} and ${VENDORED} to ${resolve(folder)}. In that folder:

  1. Put your metadata into config/metadata/, or name a URL in config/idp-picker.toml.
  2. docker compose run --build --rm picker check
  3. docker compose up --detach, and open http://127.0.0.1:8787/
  4. Put a web server with TLS in front, and set publicUrl and trustedProxies.`)
  return 0
}
