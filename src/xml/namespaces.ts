import { append } from '../base/data.js'

const FEWEST_SWEPT = 1000

/** The namespaces in force at one point of a document. No element copies those around it. */
export class Namespaces {
  /** The URIs of each prefix, innermost last. */
  private readonly uris = new Map<string, string[]>()
  private sweepAt = FEWEST_SWEPT

  declare(prefix: string, uri: string): void {
    append(this.uris, prefix, uri)
  }

  /** '' for a prefix that is not declared. */
  uriOf(prefix: string): string {
    return this.uris.get(prefix)?.at(-1) ?? ''
  }

  prefixes(): string[] {
    return [...this.uris].flatMap(([prefix, uris]) => (uris.length > 0 ? prefix : []))
  }

  /** Ends the declarations of an element. */
  undo(prefixes: string[]): void {
    for (const prefix of prefixes) this.uris.get(prefix)?.pop()
    // Unused prefixes go in batches: V8 takes quadratic time to add and delete one key over and over.
    if (this.uris.size < this.sweepAt) return
    for (const [prefix, uris] of this.uris) if (uris.length === 0) this.uris.delete(prefix)
    this.sweepAt = FEWEST_SWEPT + 2 * this.uris.size
  }
}
