// What the commands print for people.
import { parentPort, workerData } from 'node:worker_threads'
import type { Chunks } from '../../base/bytes.js'
import type { Place, Problem } from '../../base/errors.js'
import { jsonLogger, type Logger } from '../../base/log.js'
import { fileError } from '../files/disk.js'

export interface Output {
  stream: 'stdout' | 'stderr'
  text: string
}

/** A command that runs on a thread hands its output to the main one. Its own streams would wait until it is idle. */
function write(stream: Output['stream'], text: string): void {
  if (parentPort) parentPort.postMessage({ stream, text } satisfies Output)
  else process[stream].write(text)
}

/** In columns. It is 0 if the messages go to no terminal. */
export function terminalWidth(): number {
  if (parentPort) return workerData?.terminalWidth ?? 0
  return process.stderr.isTTY ? process.stderr.columns || 80 : 0
}

/** Text from metadata must not be able to steer a terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\uFFFD')
}

export function print(text: string): void {
  write('stdout', `${printable(text)}\n`)
}

export function printError(text: string): void {
  write('stderr', `${printable(text)}\n`)
}

export function megabytes(bytes: number): string {
  return `${(bytes / 1_000_000).toFixed(1)} MB`
}

export function where({ source, line }: Place): string {
  return source ? `${source}${line ? `:${line}` : ''}: ` : ''
}

export function describeProblem(problem: Problem): string {
  return `${where(problem)}${problem.severity}: ${problem.message} [${problem.code}]`
}

export const describeAdvice = ({ message, code }: Problem): string => `advice: ${message} [${code}]`

/** Shows one line that the next replaces, on a terminal only. With no text, clears it. */
export function progress(text = ''): void {
  const width = terminalWidth()
  if (width > 0) write('stderr', `\r\x1b[K${printable(text).slice(0, width - 1)}`)
}

export async function* withProgress(
  chunks: Chunks,
  name: string,
  size?: number,
): AsyncGenerator<Uint8Array> {
  let [done, shownAt] = [0, 0]
  for await (const chunk of chunks) {
    done += chunk.length
    if (Date.now() - shownAt > 100) {
      shownAt = Date.now()
      progress(`Reading ${name}: ${size ? `${Math.floor((100 * done) / size)}%` : megabytes(done)}`)
    }
    yield chunk
  }
}

/** Sentences on a terminal, and JSON lines anywhere else. */
export function processLogger(): Logger {
  if (!process.stdout.isTTY) return jsonLogger((line) => process.stdout.write(`${line}\n`))
  return (level, _event, message, fields = {}) => {
    progress()
    const code = fields.code ? ` [${fields.code}]` : ''
    print(`${where(fields as Place)}${level === 'info' ? '' : `${level}: `}${message}${code}`)
  }
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`)
}

/** Prints text that is already safe for a terminal, at the reader's pace, until the reader has gone. */
export async function printStream(parts: AsyncIterable<string>): Promise<void> {
  for await (const part of parts) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
      process.stdout.write(part, resolve),
    )
    if (error?.code === 'EPIPE') return
    if (error) throw fileError(error, 'written', 'the output')
  }
}
