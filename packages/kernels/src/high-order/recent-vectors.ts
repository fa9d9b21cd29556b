/** Entries, which are of order 1, count as equal within this. */
const tolerance = 1e-11;
const capacity = 8;

/** Numbers the vectors that it is shown, and gives one that equals a recent one the same number. */
export class RecentVectors {
  private readonly recent: { vector: Float64Array; number: number }[] = [];
  private count = 0;

  /** From 1 up. */
  numberOf(vector: Float64Array): number {
    const known = this.recent.find((entry) => areClose(entry.vector, vector));
    if (known) return known.number;
    this.recent[this.count % capacity] = { vector: vector.slice(), number: ++this.count };
    return this.count;
  }
}

export function areClose(a: Float64Array, b: Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (!(Math.abs(a[k] - b[k]) <= tolerance)) return false;
  return true;
}
