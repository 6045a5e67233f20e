#!/usr/bin/env node
import { isMainThread } from 'node:worker_threads'
import { version } from '#release'
import { own } from '../../base/data.js'
import { InputError, quote, toProblem } from '../../base/errors.js'
import { didYouMean } from '../../base/suggest.js'
import { type Call, type FlagName, parseCall, SETTING_FLAGS, usage } from './arguments.js'
import { HELP } from './help.js'
import { describeProblem, print, printError, progress } from './terminal.js'

interface Command {
  flags: FlagName[]
  /** `run` resolves to the exit status. */
  load(flags: Call['flags']): Promise<{ run(call: Call): Promise<number> }>
}

const OUTPUT_FLAGS: FlagName[] = ['out', 'assets', 'kv', 'bundle', 'bundle-limit']
const STATS_FLAGS: FlagName[] = ['store', 'by', 'from', 'until', 'json', 'csv', 'html', 'searches']

// Each is loaded when it is called, so that `build` need not load a web server.
const COMMANDS: Record<string, Command> = {
  serve: { flags: SETTING_FLAGS, load: () => import('./serve.js') },
  check: { flags: [...SETTING_FLAGS, 'json', 'strict'], load: () => import('./check.js') },
  find: { flags: [...SETTING_FLAGS, 'json'], load: () => import('./find.js') },
  build: {
    flags: [...SETTING_FLAGS, ...OUTPUT_FLAGS],
    load: () => (isMainThread ? import('./on-thread.js') : import('./build.js')),
  },
  stats: {
    flags: ['config', 'offline', 'now', 'sp', ...STATS_FLAGS],
    load: () => import('./stats/stats.js'),
  },
  fingerprint: { flags: ['offline'], load: () => import('./fingerprint.js') },
  upgrade: { flags: ['offline'], load: () => import('./upgrade.js') },
  init: {
    flags: ['offline', 'node', 'container'],
    load: ({ node, container }) => {
      if (container) return import('./init-container.js')
      return node ? import('./init-node.js') : import('./init.js')
    },
  },
}

async function main(args: string[]): Promise<number> {
  const { flags, notices, operands: words } = parseCall(args)
  const [name, ...operands] = words
  if (flags.version || flags.help || name === 'help') {
    print(flags.version ? version : HELP)
    return 0
  }
  if (!name) {
    printError(HELP)
    return 2
  }
  const command = own(COMMANDS, name)
  if (!command) {
    const guess = /[./]/.test(name)
      ? ` Did you mean "serve ${name}"?`
      : didYouMean(name, Object.keys(COMMANDS))
    throw usage(`there is no command ${quote(name)}.${guess}`)
  }
  const stray = (Object.keys(flags) as FlagName[]).find((flag) => !command.flags.includes(flag))
  if (stray) throw usage(`--${stray} is not a flag of ${name}`)
  return (await command.load(flags)).run({ flags, operands, notices })
}

function report(error: unknown): number {
  progress()
  if (!(error instanceof InputError)) throw error
  if (error.code === 'usage') printError(`idp-picker: ${error.message}\nSee idp-picker --help.`)
  else printError(describeProblem(toProblem(error)))
  return error.code === 'usage' || error.code === 'bad-setting' ? 2 : 1
}

// A reader that has seen enough, as `head` has, is no reason to crash.
process.stdout.on('error', () => {})
process.exitCode = await main(process.argv.slice(2)).catch(report)
