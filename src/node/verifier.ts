// Verifies a large document's signature on a second thread. The thread is sent the very text that
// the reader parses, so a file that changes meanwhile cannot give the two different content.
import { InputError } from '../base/errors.js'
import type { Answer, RemoteVerifier } from '../metadata/remote-verifier.js'
import { startHelper } from './helper.js'

const TEXTS_IN_BATCH = 32
/** With texts of 8 kB, this lets the thread fall 16 MB behind. */
const MOST_UNANSWERED = 64

function unlessFaulty({ problem, verdict }: Answer): Answer['verdict'] {
  if (problem) throw new InputError(problem.code, problem.message, problem)
  return verdict
}

export function startVerifier(keys: string[]): RemoteVerifier {
  const { ask, close } = startHelper('verify', keys)
  const texts: string[] = []
  const answers: Promise<Answer>[] = []
  const send = (isLast: boolean): Promise<Answer> => ask({ texts: texts.splice(0), isLast })

  return {
    write(text) {
      if (texts.push(text) === TEXTS_IN_BATCH) answers.push(send(false))
    },
    async ready() {
      while (answers.length >= MOST_UNANSWERED)
        unlessFaulty(await (answers.shift() as Promise<Answer>))
    },
    async verdict() {
      const verdict = unlessFaulty(await send(true))
      if (!verdict) throw new Error('the second thread gave no verdict on the signature')
      return verdict
    },
    close,
  }
}
