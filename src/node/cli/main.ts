#!/usr/bin/env node
import { version } from '#embedded'
import { own } from '../../base/data.js'
import { InputError, quote, toProblem } from '../../base/errors.js'
import { didYouMean } from '../../base/suggest.js'
import { type Call, type FlagName, parseCall, SETTING_FLAGS, usage } from './arguments.js'
import { HELP } from './help.js'
import { describeProblem, print, printError, progress } from './terminal.js'

interface Command {
  flags: FlagName[]
  /** Resolves to the exit status. */
  run(call: Call): Promise<number>
}

// Each is loaded when it is called, so that `build` need not load a web server.
const COMMANDS: Record<string, Command> = {
  serve: {
    flags: SETTING_FLAGS,
    run: async (call) => (await import('./serve.js')).serve(call),
  },
  check: {
    flags: [...SETTING_FLAGS, 'json', 'strict'],
    run: async (call) => (await import('./check.js')).check(call),
  },
  find: {
    flags: [...SETTING_FLAGS, 'json'],
    run: async (call) => (await import('./find.js')).find(call),
  },
  build: {
    flags: [...SETTING_FLAGS, 'out', 'assets', 'kv', 'bundle', 'bundle-limit'],
    run: async (call) => (await import('./build.js')).build(call),
  },
  fingerprint: {
    flags: ['offline'],
    run: async (call) => (await import('./fingerprint.js')).fingerprint(call),
  },
  upgrade: {
    flags: ['offline'],
    run: async (call) => (await import('./upgrade.js')).upgrade(call),
  },
  init: {
    flags: ['offline', 'node'],
    run: async (call) =>
      call.flags.node
        ? (await import('./init-node.js')).initNode(call)
        : (await import('./init.js')).init(call),
  },
}

async function main(args: string[]): Promise<number> {
  const {
    flags,
    notices,
    operands: [name, ...operands],
  } = parseCall(args)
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
  return command.run({ flags, operands, notices })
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
