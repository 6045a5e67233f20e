// Runs before each test file.
import { afterAll } from 'vitest'
import { stopAll } from './processes.mjs'
import { rewindKeys } from './signing.mjs'

rewindKeys()
afterAll(stopAll)
