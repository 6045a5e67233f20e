/** A growing list of numbers that stays off the JavaScript heap. */
export class Uint32List {
  length = 0
  private items = new Uint32Array(1024)

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(this.length * 2)
      larger.set(this.items)
      this.items = larger
    }
    this.items[this.length++] = value
  }

  get(at: number): number {
    return this.items[at]!
  }

  set(at: number, value: number): void {
    this.items[at] = value
  }

  finish(): Uint32Array {
    return this.items.subarray(0, this.length)
  }
}
