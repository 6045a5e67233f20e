// The entry of the thread that verifies a large document's signature. verifier.ts starts it.
import { parentPort, workerData } from 'node:worker_threads'
import { type Batch, batchVerifier } from '../metadata/remote-verifier.js'

const answerTo = batchVerifier(workerData as string[])
parentPort?.on('message', (batch: Batch) => parentPort?.postMessage({ answer: answerTo(batch) }))
