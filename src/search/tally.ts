/** Whether a document may be a result at all. It is asked before the list is cut. */
export type Accept = (document: number) => boolean

const REFUSED = -1

/** The best score of each document during one search. It is reused, so a search allocates little. */
export class Tally {
  /** How many documents have a score. */
  total = 0
  /** By document: which reading of the query gave its score. */
  readonly readings: Uint8Array
  private readonly scores: Float32Array
  private readonly touched: Uint32Array
  private touchedCount = 0
  private accept: Accept = () => true

  constructor(documents: number) {
    this.scores = new Float32Array(documents)
    this.readings = new Uint8Array(documents)
    this.touched = new Uint32Array(documents)
  }

  reset(accept: Accept): void {
    for (let at = 0; at < this.touchedCount; at++) this.scores[this.touched[at]!] = 0
    this.touchedCount = 0
    this.total = 0
    this.accept = accept
  }

  /** Returns false if the document is not accepted. `score` must be above 0. */
  add(document: number, score: number, reading: number): boolean {
    const before = this.scores[document]!
    if (before === REFUSED) return false
    if (before === 0) {
      this.touched[this.touchedCount++] = document
      if (!this.accept(document)) {
        this.scores[document] = REFUSED
        return false
      }
      this.total++
    }
    if (score > before) {
      this.scores[document] = score
      this.readings[document] = reading
    }
    return true
  }

  /** The `count` best documents. Among equals, the earlier document comes first. */
  best(count: number): number[] {
    const { scores, touched } = this
    const order = (a: number, b: number): number => scores[b]! - scores[a]! || a - b
    if (count > 64) {
      const all = Array.from(touched.subarray(0, this.touchedCount))
      return all
        .filter((document) => scores[document]! > 0)
        .sort(order)
        .slice(0, count)
    }
    const best: number[] = []
    let floor = 0
    for (let at = 0; at < this.touchedCount; at++) {
      const document = touched[at]!
      if (scores[document]! < floor) continue
      let place = best.length
      while (place > 0 && order(document, best[place - 1]!) < 0) {
        if (place < count) best[place] = best[place - 1]!
        place--
      }
      if (place < count) best[place] = document
      if (best.length === count) floor = scores[best[count - 1]!]!
    }
    return best
  }
}
