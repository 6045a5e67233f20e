import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import { isFields } from '../../base/data.js'
import { InputError } from '../../base/errors.js'
import { LIMITS } from '../../base/limits.js'
import type { Settings } from '../../settings/schema.js'
import { DEFAULT_CONFIG } from '../files/config.js'
import { Picker } from '../picker.js'
import { type Call, settingsOf } from './arguments.js'
import { processLogger, progress } from './terminal.js'

const DRAIN_MS = 10_000

async function listen(server: Server, { host, port }: Settings): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening')
  } catch (error) {
    const code = isFields(error) ? error.code : ''
    const reason = code === 'EADDRINUSE' ? 'the port is in use; choose another with --port' : code
    throw new InputError('cannot-listen', `cannot listen on ${host}:${port}: ${reason}`)
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}

/** Takes no new connection, and lets the requests under way finish. */
async function drain(server: Server): Promise<void> {
  server.prependListener('request', (_request, response) =>
    response.setHeader('connection', 'close'),
  )
  const sweep = setInterval(() => server.closeIdleConnections(), 100)
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS)
  await once(server.close(), 'close')
  clearInterval(sweep)
  clearTimeout(deadline)
}

export async function run(call: Call): Promise<number> {
  // The settings file is named, so that a reload refuses if it is gone, and does not fall back to the demo.
  const file = call.flags.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined)
  const load = () => settingsOf({ ...call, flags: { ...call.flags, config: file } })
  const log = processLogger()
  progress('Reading the sources…')
  const starting = new Picker({ load, file, log, listens: true }).start()
  process.on('SIGHUP', () => starting.then(({ reload }) => reload()).catch(() => {}))
  const picker = await starting.finally(progress)
  const { settings, demo } = picker.current

  // There is room for a URL past our own limit, so that the refusal is ours and names it.
  const options = {
    maxHeaderSize: 8 * LIMITS.request,
    requestTimeout: 30_000,
    headersTimeout: 20_000,
  }
  const server = createServer(
    options,
    getRequestListener((request, env) => picker.current.app.fetch(request, env), {
      hostname: 'localhost',
    }),
  )
  // Longer than a proxy in front keeps an idle connection, so that it is the one to hang up.
  server.keepAliveTimeout = 75_000
  try {
    const stop = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')])
    const url = (await listen(server, settings)) + settings.basePath.replace(/\/?$/, '/')
    log('info', 'listening', `Serving ${demo ? 'the demo ' : ''}on ${url}`, { url })
    await stop
    log('info', 'stopping', 'Finishing the requests under way')
    await drain(server)
  } finally {
    await picker.close()
  }
  return 0
}
