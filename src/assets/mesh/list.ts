type NumberArray = Float32Array | Float64Array | Int32Array | Uint32Array;

/** A typed array that grows. Its spare capacity is never touched, so the system does not back it with memory. */
export class List<Items extends NumberArray> {
  /** Valid up to `length`, and replaced as the list grows. */
  items: Items;
  length = 0;
  private readonly kind: new (
    length: number,
  ) => Items;

  constructor(kind: new (length: number) => Items, capacity = 0) {
    this.kind = kind;
    this.items = new kind(Math.max(capacity, 256));
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new this.kind(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  /** The items so far, not copied. */
  view(): Items {
    return this.items.subarray(0, this.length) as Items;
  }
}
