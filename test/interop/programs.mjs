import { answers, freePort, start, until } from '../support/processes.mjs'

export const freeOrigin = async () => `http://127.0.0.1:${await freePort()}`
export const portOf = (origin) => new URL(origin).port

/** Resolves when `isUp`, and fails with the program's output if it ends first. */
export async function startUntil(isUp, command, args, options) {
  const program = start(command, args, options)
  await until(() => {
    if (program.status === undefined) return isUp()
    throw new Error(`${command} ended: ${program.stderr}${program.stdout}`)
  }, 90)
  return program
}

export const startAt = (origin, ...call) => startUntil(() => answers(origin), ...call)

export async function download(url) {
  const response = await fetch(url)
  const text = await response.text()
  if (!response.ok) throw new Error(`${url} answers ${response.status}: ${text}`)
  return text
}

export const xmlFiles = (name, documents) =>
  Object.fromEntries(documents.map((xml, at) => [`${name}-${at}.xml`, xml]))
