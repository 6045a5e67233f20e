import { defineConfig } from 'vitest/config'

const project = (name, more) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.mjs`],
    setupFiles: 'test/support/cleanup.mjs',
    testTimeout: 120_000,
    hookTimeout: 300_000,
    ...more,
  },
})

export default defineConfig({
  test: {
    globalSetup: 'test/support/setup.mjs',
    maxWorkers: 2,
    projects: [
      project('unit'),
      project('runtime', { globalSetup: 'test/runtime/setup.mjs' }),
      project('browser', { globalSetup: 'test/browser/setup.mjs' }),
      project('interop', { fileParallelism: false }),
      project('package', {
        globalSetup: 'test/package/setup.mjs',
        testTimeout: 600_000,
        hookTimeout: 900_000,
      }),
    ],
  },
})
