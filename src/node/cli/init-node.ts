// init --node: the files of a server with systemd, and nginx or Apache in front.
import { readdirSync, readFileSync, realpathSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join, resolve } from 'node:path'
import { PACKAGE_ROOT } from '../files/config.js'
import { writeAtomically } from '../files/disk.js'
import { type Call, usage } from './arguments.js'
import { addExampleMetadata, refuseToOverwrite } from './init.js'
import { print, printError } from './terminal.js'

const TEMPLATE = join(PACKAGE_ROOT, 'static', 'server')

const HAS_SQLITE = isBuiltin('node:sqlite')

/** The unit runs this same Node, which would refuse to start with a SQLite store. */
const withoutUsage = (text: string): string =>
  text.replace(
    /^\[usage\]\n(.+\n)*/m,
    (table) => `# SQLite needs Node 22.13 or later.\n${table.replace(/^(?=.)/gm, '# ')}`,
  )

/** As one argument of ExecStart, where % and $ have a meaning. */
function forSystemd(path: string): string {
  const plain = path.replace(/[%$]/g, '$&$&')
  return /^[\w@+=:,./-]+$/.test(path) ? plain : JSON.stringify(plain)
}

export async function run({ operands: [folder = '.', ...more] }: Call): Promise<number> {
  if (more.length > 0) throw usage('init takes one folder')
  const names = readdirSync(TEMPLATE)
  refuseToOverwrite(folder, names)

  const home = resolve(folder)
  const cli = realpathSync(join(PACKAGE_ROOT, 'dist', 'cli.js'))
  const command = [process.execPath, cli, 'serve', '--config', join(home, 'idp-picker.toml')]
  for (const name of names) {
    const text = readFileSync(join(TEMPLATE, name), 'utf8')
    const filled = text.replace('{{command}}', () => command.map(forSystemd).join(' '))
    await writeAtomically(join(folder, name), [HAS_SQLITE ? filled : withoutUsage(filled)])
  }
  addExampleMetadata(folder)
  const hidden = command.find((path) => /^\/(root|home|tmp)\/|\/_npx\//.test(path))
  if (hidden) {
    printError(
      `warning: the unit's own user cannot read ${hidden}; install Node, idp-picker and these files under /opt or /usr, and run init again`,
    )
  }
  print(`Wrote ${names.join(', ')} to ${home}. In that folder:

  1. Name your metadata and your public URL in idp-picker.toml, and run \`idp-picker check\`.
  2. sudo cp idp-picker.service /etc/systemd/system/ && sudo systemctl enable --now idp-picker
  3. Put nginx.conf or apache.conf among your web server's sites, with your host name and certificate.
  4. If you have Prometheus, add alerts.yml to its rule_files.`)
  return 0
}
