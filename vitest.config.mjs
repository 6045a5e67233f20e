import { defineConfig } from 'vitest/config'

const project = (name, more) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.mjs`],
    setupFiles: 'test/support/cleanup.mjs',
    // The files of one worker share their modules, which are slow to load.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 300_000,
    ...more,
  },
})

export default defineConfig({
  test: {
    globalSetup: 'test/support/setup.mjs',
    // Many tests wait for a timer, a server or a browser, so there are more workers than cores.
    maxWorkers: 4,
    projects: [
      project('unit'),
      project('runtime', { globalSetup: 'test/runtime/setup.mjs' }),
      project('browser', { globalSetup: 'test/browser/setup.mjs' }),
      project('interop', { fileParallelism: false, isolate: true, env: { WHOLE_BROWSER: 'true' } }),
      project('package', {
        globalSetup: 'test/package/setup.mjs',
        isolate: true,
        testTimeout: 600_000,
        hookTimeout: 900_000,
      }),
    ],
  },
})
