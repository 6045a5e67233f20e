// The Worker that this repository's wrangler.toml deploys.
import bundle from '../../.wrangler/picker.bin'
import { createWorker } from './index.js'

export default createWorker({ bundle })
