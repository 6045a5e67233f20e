import { createWorker } from 'idp-picker/worker'

export default createWorker()
