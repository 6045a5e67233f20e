// Chromium, Firefox and WebKit behind one small interface. Each function starts a browser with one
// tab, which can reach loopback only, and resolves to:
//
//   goto(url), back(), reload()   navigate
//   evaluate(expression)          gives the value of a JavaScript expression, which must be a string
//   keys(names)                   presses each key: a character, or a name in KEYS
//   clicks(x, y, count)           clicks with the real pointer, which stays where it is in between
//   screenshot()                  gives a PNG
//   close()                       ends the processes that it has started
//
// Playwright drives only its own builds of Firefox and WebKit. Debian's builds speak the W3C's
// WebDriver protocols, of which we need a handful of commands.
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { launch } from './browser.mjs'
import { answers, freePort, listen, scratch, start, until } from './processes.mjs'

const SIZE = { width: 900, height: 800 }
/** The time between the two clicks of a double click. It is part of the gesture. */
const GAP_MS = 120
const KEYS = { Enter: '\uE007', Escape: '\uE00C', ArrowDown: '\uE015', Tab: '\uE004' }

function keyActions(names) {
  const actions = names.flatMap((name) =>
    ['keyDown', 'keyUp'].map((type) => ({ type, value: KEYS[name] ?? name })),
  )
  return [{ type: 'key', id: 'keyboard', actions }]
}

function clickActions(x, y, count) {
  const actions = [{ type: 'pointerMove', x, y, duration: 0 }]
  for (let done = 0; done < count; done++) {
    if (done > 0) actions.push({ type: 'pause', duration: GAP_MS })
    actions.push({ type: 'pointerDown', button: 0 }, { type: 'pointerUp', button: 0 })
  }
  return [{ type: 'pointer', id: 'mouse', parameters: { pointerType: 'mouse' }, actions }]
}

/** A proxy that passes nothing on. */
const deadProxy = () => listen((request) => request.socket.destroy())

/** Starts a program with a home and a process group of its own. `end` ends the whole group. */
function startGroup(command, args, env) {
  const home = scratch()
  // The group also ends when its input closes, so it does not outlive a test run that is killed.
  const script = 'exec 3<&0; (read _ <&3; kill 0) & exec "$@"'
  const running = start('sh', ['-c', script, 'sh', command, ...args], {
    detached: true,
    env: { HOME: home, TMPDIR: home, XDG_RUNTIME_DIR: home, ...env },
  })
  function kill(signal) {
    try {
      process.kill(-running.child.pid, signal)
    } catch (error) {
      if (error.code !== 'ESRCH') throw error
    }
  }
  running.end = async () => {
    kill('SIGTERM')
    const timer = setTimeout(() => kill('SIGKILL'), 3000)
    await running.ended
    clearTimeout(timer)
  }
  running.until = (probe) =>
    until(() => {
      if (running.status !== undefined) throw new Error(`${command} ended: ${running.stderr}`)
      return probe()
    }, 120)
  return running
}

async function chromium() {
  const browser = await launch()
  const page = await browser.newPage({ locale: 'en', viewport: SIZE })
  const options = { waitUntil: 'commit' }
  return {
    goto: (url) => page.goto(url, options),
    back: () => page.goBack(options),
    reload: () => page.reload(options),
    evaluate: (expression) => page.evaluate(expression),
    async keys(names) {
      for (const name of names) await page.keyboard.press(name)
    },
    async clicks(x, y, count) {
      await page.mouse.move(x, y)
      for (let clickCount = 1; clickCount <= count; clickCount++) {
        if (clickCount > 1) await sleep(GAP_MS)
        await Promise.all([page.mouse.down({ clickCount }), page.mouse.up({ clickCount })])
      }
    },
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  }
}

/** Connects by WebDriver BiDi, and gives a function that sends one command. */
async function connect(url) {
  const socket = new WebSocket(url)
  await once(socket, 'open')
  const waiting = new Map()
  let last = 0
  socket.addEventListener('message', ({ data }) => {
    const { id, error, message, result } = JSON.parse(data)
    if (error) waiting.get(id)?.reject(new Error(`${error}: ${message}`))
    else waiting.get(id)?.resolve(result)
    waiting.delete(id)
  })
  return (method, params) =>
    new Promise((resolve, reject) => {
      waiting.set(++last, { resolve, reject })
      socket.send(JSON.stringify({ id: last, method, params }))
    })
}

async function firefox() {
  const proxy = await deadProxy()
  // Firefox never sends a request for loopback to a proxy.
  const preferences = {
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': proxy.port,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': proxy.port,
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
    'network.dns.forceResolve': '127.0.0.1',
    'network.trr.mode': 5,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'intl.accept_languages': 'en',
    // One process for all sites starts much sooner than one for each.
    'fission.autostart': false,
    'dom.ipc.processCount': 1,
  }
  const profile = scratch({
    'user.js': Object.entries(preferences)
      .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
      .join(''),
  })
  const flags = ['--headless', '--no-remote', '--remote-debugging-port=0', '--profile', profile]
  const program = startGroup('firefox-esr', [...flags, 'about:blank'])
  const [url] = await program.until(() => program.stderr.match(/ws:\/\/\S+(?=\n)/))
  const send = await connect(`${url}/session`)
  await send('session.new', { capabilities: {} })
  const { context } = await send('browsingContext.create', { type: 'tab' })
  const inTab = (method, params) => send(method, { context, ...params })
  await inTab('browsingContext.setViewport', { viewport: SIZE })
  return {
    goto: (url) => inTab('browsingContext.navigate', { url, wait: 'none' }),
    back: () => inTab('browsingContext.traverseHistory', { delta: -1 }),
    reload: () => inTab('browsingContext.reload', { wait: 'none' }),
    async evaluate(expression) {
      const params = { expression, target: { context }, awaitPromise: false }
      const { result, exceptionDetails } = await send('script.evaluate', params)
      if (exceptionDetails) throw new Error(exceptionDetails.text)
      return result.value
    },
    keys: (names) => inTab('input.performActions', { actions: keyActions(names) }),
    clicks: (...args) => inTab('input.performActions', { actions: clickActions(...args) }),
    screenshot: async () =>
      Buffer.from((await inTab('browsingContext.captureScreenshot')).data, 'base64'),
    close: () => Promise.all([program.end(), proxy.stop()]),
  }
}

async function webkit(patience = 10_000) {
  const proxy = await deadProxy()
  const port = await freePort()
  const driver = ['WebKitWebDriver', '--host=127.0.0.1', `--port=${port}`]
  const program = startGroup('xvfb-run', ['--auto-servernum', 'dbus-run-session', ...driver], {
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    NO_AT_BRIDGE: '1',
    LANGUAGE: 'en',
  })
  await program.until(() => answers(`http://127.0.0.1:${port}/status`))
  async function send(path, body, timeout = 20_000) {
    const request = body && { method: 'POST', body: JSON.stringify(body) }
    const response = await fetch(`http://127.0.0.1:${port}/session${path}`, {
      ...request,
      signal: AbortSignal.timeout(timeout),
    })
    const { value } = await response.json()
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`)
    return value
  }
  const address = `127.0.0.1:${proxy.port}`
  const alwaysMatch = {
    proxy: {
      proxyType: 'manual',
      httpProxy: address,
      sslProxy: address,
      noProxy: ['localhost', '127.0.0.1'],
    },
    pageLoadStrategy: 'none',
  }
  const close = () => Promise.all([program.end(), proxy.stop()])
  let session
  try {
    session = await send('', { capabilities: { alwaysMatch } }, patience)
  } catch (error) {
    await close()
    // On a busy machine the driver sometimes never answers this request. A fresh one does.
    if (error.name !== 'TimeoutError' || patience > 60_000) throw error
    return webkit(patience * 2)
  }
  const inTab = (path, body, timeout) => send(`/${session.sessionId}/${path}`, body, timeout)
  // A script in a page that is being left may never be answered, so we do not wait long for one.
  const evaluate = (expression) =>
    inTab('execute/sync', { script: `return ${expression}`, args: [] }, 4000)
  return {
    goto: (url) => inTab('url', { url }),
    back: () => inTab('back', {}),
    reload: () => inTab('refresh', {}),
    evaluate,
    keys: (names) => inTab('actions', { actions: keyActions(names) }),
    clicks: (...args) => inTab('actions', { actions: clickActions(...args) }),
    // A picture of the window may never come after a change of site. One of an element does.
    async screenshot() {
      const [root] = Object.values(await inTab('element', { using: 'css selector', value: 'html' }))
      return Buffer.from(await inTab(`element/${root}/screenshot`), 'base64')
    },
    close,
  }
}

export const ENGINES = { Chromium: chromium, Firefox: firefox, WebKit: webkit }
