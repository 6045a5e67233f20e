import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CLI, cli, scratch, start } from '../support/processes.mjs'
import { makeFederation, readQueries, shared } from '../support/shared.mjs'
import { signFile } from '../support/signing.mjs'

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** `holds` says whether the figure meets its target, if it has one. */
export function report(what, figure, target = '', holds) {
  const verdict = holds === undefined ? '' : holds ? '  ok' : '  MISSED'
  console.log(`${what.padEnd(58)} ${String(figure).padEnd(34)} ${target}${verdict}`.trimEnd())
  if (holds === false) process.exitCode = 1
}

export async function seconds(work) {
  const before = performance.now()
  await work()
  return (performance.now() - before) / 1000
}

export const capped = (megabytes) => ({
  command: [process.execPath, `--max-old-space-size=${megabytes}`, CLI],
})

export async function build(args, options) {
  const { status, stderr } = await cli(['build', '--offline', ...args], options)
  if (status !== 0) throw new Error(`build failed: ${stderr.slice(0, 2000)}`)
}

let folder
export const inFolder = (name) => {
  folder ??= scratch()
  return join(folder, name)
}

export function federation(copies) {
  const file = inFolder(`x${copies}.php`)
  return existsSync(file) ? file : makeFederation(file, '--copies', `${copies}`)
}

export async function snapshot(copies) {
  const file = inFolder(`x${copies}.snapshot`)
  if (!existsSync(file)) await build([federation(copies), '--out', file])
  return file
}

/** Resident memory now and at its peak, in MB. */
export function memoryOf({ child }) {
  const status = readFileSync(`/proc/${child.pid}/status`, 'utf8')
  const read = (name) => Math.round(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1] / 1024)
  return { now: read('VmRSS'), peak: read('VmHWM') }
}

/**
 * Goes round `paths` until the time is up or it is stopped with SIGINT. A path that is followed by a
 * space and an encoded form is a POST of that form.
 */
export function startWrk(url, paths, duration, connections = 16) {
  const cwd = scratch({
    'paths.txt': paths.join('\n'),
    'paths.lua': `local requests, at = {}, 0
      local headers = { ["Content-Type"] = "application/x-www-form-urlencoded" }
      init = function()
        for line in io.lines("paths.txt") do
          local path, form = line:match("^(%S+) (%S+)$")
          requests[#requests + 1] = form and wrk.format("POST", path, headers, form) or wrk.format(nil, line)
        end
      end
      request = function() at = at % #requests + 1; return requests[at] end`,
  })
  const flags = ['-t1', `-c${connections}`, `-d${duration}s`, '--timeout', '20s', '-s', 'paths.lua']
  return start('wrk', [...flags, url], { cwd })
}

/** Requests a second. A status of 400 or more is an error. */
export async function wrk(...load) {
  const { stdout } = await startWrk(...load).ended
  if (/Non-2xx/.test(stdout)) throw new Error(`requests failed:\n${stdout}`)
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1])
}

/** `path` with each sample query, and with its 2-, 4- and 8-letter beginnings. */
export function withQueries(path) {
  return readQueries(shared('search/queries.tsv')).flatMap(({ query }) =>
    [2, 4, 8, undefined].map(
      (length) => path + encodeURIComponent([...query].slice(0, length).join('')),
    ),
  )
}

/** An aggregate from make-federation.mjs that `key` has signed. */
export function signedAggregate(name, key, ...flags) {
  const template = makeFederation(
    inFolder('template.xml'),
    '--format',
    'xml',
    '--signature-template',
    ...flags,
  )
  return signFile(template, inFolder(name), key)
}
