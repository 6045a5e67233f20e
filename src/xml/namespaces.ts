// Tracks the XML namespace declarations that are in scope while a document streams by.
import { append } from '../base/data.js'

const FEWEST_SWEPT = 1000

/**
 * Keeps a stack of URIs for each prefix, so that no element has to copy its parent's declarations.
 */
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
