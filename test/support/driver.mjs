// What a visitor does in a browser, on top of any engine of engines.mjs. A selector also matches
// inside shadow roots, and only what is shown. A result is awaited by a condition, never by time.
import { setTimeout as sleep } from 'node:timers/promises'

const PATIENCE_MS = 20_000
/** Two clicks this close in time and place are a double click. */
const GESTURE = { ms: 600, px: 40 }

/** Runs in the page. Finds what matches `selector` and has `text` in its text or its label. */
function findAll(selector, text = '') {
  const roots = [document]
  for (const root of roots)
    for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot)
  return roots
    .flatMap((root) => [...root.querySelectorAll(selector)])
    .filter((element) => element.getClientRects().length > 0)
    .filter((element) => `${element.textContent} ${element.ariaLabel}`.includes(text))
}

/** Runs in the page. Gives the middle of an element, if nothing covers it. */
function middleOf(selector, text) {
  const [element] = findAll(selector, text)
  if (!element) return null
  element.scrollIntoView({ block: 'nearest' })
  const { left, top, width, height } = element.getClientRects()[0]
  const point = [Math.round(left + width / 2), Math.round(top + height / 2)]
  return element.contains(element.getRootNode().elementFromPoint(...point)) ? point : null
}

export function driverOf(engine) {
  let lastClick

  /** Calls `code` in the page, where it may use `findAll`. Arguments and result are JSON. */
  async function evaluate(code, ...args) {
    const call = `(${code})(...${JSON.stringify(args)})`
    return JSON.parse(
      await engine.evaluate(`(() => { ${findAll}; return JSON.stringify(${call} ?? null) })()`),
    )
  }

  /** An error counts as "not yet", because a page that is being left cannot answer. */
  async function waitFor(code, ...args) {
    const deadline = Date.now() + PATIENCE_MS
    let cause
    while (Date.now() < deadline) {
      try {
        const result = await evaluate(code, ...args)
        if (result) return result
      } catch (error) {
        cause = error
      }
      await sleep(25)
    }
    const page = await evaluate(
      () => `${location.href}: ${findAll('body, .root').map((one) => one.textContent)}`,
    )
    throw new Error(`gave up waiting for ${JSON.stringify(args)} in ${code}\nat ${page}`, { cause })
  }

  /** Waits until another page than the present one has loaded, or has come out of the cache. */
  async function navigate(step) {
    const mark = Math.random()
    await evaluate((given) => Object.assign(window, { left: given }) && null, mark)
    await step()
    await waitFor((given) => window.left !== given && document.readyState === 'complete', mark)
  }

  /** Waits until the element is in the same place twice running, and keeps separate clicks separate. */
  async function clicks(count, selector, text = '') {
    let before
    let point = await waitFor(middleOf, selector, text)
    while (`${point}` !== `${before}`) {
      before = point
      point = await waitFor(middleOf, selector, text)
    }
    const [x, y] = point
    if (lastClick && Math.hypot(x - lastClick.x, y - lastClick.y) < GESTURE.px)
      await sleep(Math.max(0, lastClick.at + GESTURE.ms - Date.now()))
    await engine.clicks(x, y, count)
    lastClick = { x, y, at: Date.now() }
  }

  return {
    evaluate,
    waitFor,
    goto: (url) => navigate(() => engine.goto(url)),
    back: () => navigate(engine.back),
    reload: () => navigate(engine.reload),
    type: (text) => engine.keys([...text]),
    press: (...names) => engine.keys(names),
    click: (selector, text) => clicks(1, selector, text),
    doubleClick: (selector, text) => clicks(2, selector, text),
    see: (selector, text = '') => waitFor((...args) => findAll(...args).length, selector, text),
    /** A property of each element that matches. */
    read: (selector, property = 'textContent') =>
      evaluate((given, name) => findAll(given).map((one) => one[name]), selector, property),
    screenshot: engine.screenshot,
    close: engine.close,
  }
}
