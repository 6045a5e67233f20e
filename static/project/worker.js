import { createWorker } from 'idp-picker/worker'
import bundle from './.wrangler/picker.bin'

export default createWorker({ bundle })
