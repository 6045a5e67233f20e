// The two ends of verifying a signature away from the reader of the document.
import { type Problem, toProblem } from '../base/errors.js'
import { XmlParser } from '../xml/parser.js'
import { SignatureVerifier, type Verdict } from '../xml/verify.js'

/** Verifies a document elsewhere, such as on another thread, from the very text that is parsed here. */
export interface RemoteVerifier {
  write(text: string): void
  /** Resolves when there is room for more text. */
  ready(): Promise<void>
  verdict(): Promise<Verdict>
  close(): void
}

export interface Batch {
  texts: string[]
  isLast: boolean
}

/** Each batch gets one answer. Only the answer to the last can have a verdict. */
export interface Answer {
  verdict?: Verdict
  problem?: Problem
}

/** The far end: it takes one document in batches. After a fault, every answer has that fault. */
export function batchVerifier(keys: string[]): (batch: Batch) => Answer {
  const verifier = new SignatureVerifier(keys)
  const parser = new XmlParser(verifier)
  let problem: Problem | undefined

  return ({ texts, isLast }) => {
    if (problem) return { problem }
    try {
      for (const text of texts) parser.write(text)
      if (!isLast) return {}
      parser.end()
      return { verdict: verifier.verdict() }
    } catch (error) {
      problem = toProblem(error)
      return { problem }
    }
  }
}
