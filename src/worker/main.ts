// The Worker that this repository's wrangler.toml deploys.
import { createWorker } from './index.js'

export default createWorker()
