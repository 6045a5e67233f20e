// Runs inside workerd, around the Worker under test. It counts what is asked of the stores, and can make them fail.
export function watched(worker) {
  const counts = { reads: 0, bytes: 0, writes: 0, fetches: 0, keys: [] }
  let trouble
  const outbound = globalThis.fetch
  globalThis.fetch = (...request) => {
    counts.fetches++
    return outbound(...request)
  }
  const counted = (stream) => {
    const reader = stream.getReader()
    return new ReadableStream(
      {
        async pull(controller) {
          const { value } = await reader.read()
          counts.bytes += value?.length ?? 0
          return value ? controller.enqueue(value) : controller.close()
        },
        cancel: () => reader.cancel(),
      },
      { highWaterMark: 0 },
    )
  }

  const bindings = ({ ASSETS, CATALOG, USAGE, ...env }, context) => ({
    ...env,
    USAGE: USAGE && {
      prepare: (sql) => USAGE.prepare(sql),
      async batch(statements) {
        while (trouble === 'd1') await scheduler.wait(20)
        return USAGE.batch(statements)
      },
    },
    ASSETS: {
      async fetch(url) {
        counts.reads++
        counts.keys.push(url.split('/').at(-1))
        if (trouble === 'abort') {
          trouble = undefined
          context.abort()
        }
        const response = await ASSETS.fetch(url)
        return response.ok ? new Response(counted(response.body)) : response
      },
    },
    CATALOG: CATALOG && {
      async get(key, type) {
        if (trouble === 'kv') throw new Error('KV is down')
        counts.reads++
        counts.keys.push(key)
        const value = await CATALOG.get(key, type)
        counts.bytes += value?.byteLength ?? 0
        return value && type === 'stream' ? counted(value) : value
      },
      put: (...entry) => ++counts.writes && CATALOG.put(...entry),
      delete: (key) => CATALOG.delete(key),
    },
  })

  return {
    scheduled: (controller, env, context) => worker.scheduled(controller, bindings(env, context)),
    fetch(request, env, context) {
      const { pathname, searchParams } = new URL(request.url)
      if (pathname !== '/watched') return worker.fetch(request, bindings(env, context), context)
      trouble = searchParams.get('trouble')
      const answer = Response.json(counts)
      Object.assign(counts, { reads: 0, bytes: 0, writes: 0, fetches: 0, keys: [] })
      return answer
    },
  }
}
