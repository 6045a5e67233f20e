// The built command, and other programs, as child processes on loopback.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { ROOT } from './shared.mjs'

export const CLI = join(ROOT, 'dist', 'cli.js')

export function which(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin']
  return folders.map((folder) => join(folder, name)).find(existsSync)
}

/** A new folder that holds `files`. The run's set-up removes SCRATCH at its end. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(process.env.SCRATCH ?? tmpdir(), 'idp-picker-'))
  writeFiles(folder, files)
  return folder
}

/**
 * The path of a file that all test files of a run share. Whichever needs it first makes it, by
 * writing to the path that `make` is given.
 */
export function sharedFile(name, make) {
  const path = join(process.env.SCRATCH ?? scratch(), name)
  if (existsSync(path)) return path
  const draft = join(scratch(), name)
  make(draft)
  renameSync(draft, path)
  return path
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
}

/** Waits until `probe` gives something, and returns that. */
export async function until(probe, seconds = 30) {
  const deadline = Date.now() + seconds * 1000
  for (;;) {
    const result = await probe()
    if (result) return result
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${probe}`)
    await sleep(25)
  }
}

const children = new Set()

/** For what a failed test has left running. */
export function stopAll() {
  for (const child of children) child.kill()
}
process.on('exit', stopAll)

export function start(command, args, { env, ...options } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...env } })
  const running = { child, stdout: '', stderr: '', status: undefined }
  children.add(child)
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      running[stream] += text
    })
  }
  running.ended = once(child, 'close').then(([code, signal]) => {
    children.delete(child)
    running.status = code ?? signal
    return running
  })
  running.stop = (signal = 'SIGTERM') => {
    child.kill(signal)
    return running.ended
  }
  return running
}

export const run = (command, args, options) => start(command, args, options).ended

export function startCli(args, { command = [process.execPath, CLI], cwd = scratch(), env } = {}) {
  const [program, ...first] = command
  const options = { cwd, env: { XDG_CACHE_HOME: join(cwd, '.cache'), ...env } }
  return start(program, [...first, ...args], options)
}

export const cli = (args, options) => startCli(args, options).ended

/** Resolves when it listens. */
export async function serve(args, options) {
  const server = startCli(['serve', '--port', '0', ...args], options)
  server.log = () => server.stdout.split('\n').slice(0, -1).map(JSON.parse)
  const { url } = await until(() => {
    if (server.status !== undefined)
      throw new Error(`serve ended: ${server.stderr}${server.stdout}`)
    return server.log().find(({ event }) => event === 'listening')
  }, 120)
  server.url = url.replace(/\/$/, '')
  server.health = async () => (await fetch(`${server.url}/health`)).json()
  return server
}

export async function listen(handler, host = '127.0.0.1') {
  const server = createServer(handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  const stop = () => {
    server.closeAllConnections()
    return new Promise((resolve) => server.close(resolve))
  }
  return { url: `http://${host}:${port}`, port, stop }
}

export async function freePort() {
  const { port, stop } = await listen()
  await stop()
  return port
}

export const answers = (url) => fetch(url, { redirect: 'manual' }).then(Boolean, () => false)
