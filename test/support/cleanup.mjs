import { afterAll } from 'vitest'
import { stopAll } from './processes.mjs'

afterAll(stopAll)
