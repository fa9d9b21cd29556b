// The loops over whole vectors, each on a range so that a caller can go block by block.

export function sumOfSquares(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i] * values[i];
  return sum;
}

/** Σ max(|a|, b)², for b ≥ 0. */
export function sumOfLargerSquares(a: Float64Array, b: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const larger = Math.max(Math.abs(a[i]), b[i]);
    sum += larger * larger;
  }
  return sum;
}

/** Σ (a (N a + w) / (a + w))², with a = |value| / magnitude and N the length of the whole vector. */
export function sumOfWeightedSquares(
  values: Float64Array,
  from: number,
  to: number,
  magnitude: number,
  w: number,
): number {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const a = Math.abs(values[i]) / magnitude;
    const weighted = (a * (values.length * a + w)) / (a + w);
    sum += weighted * weighted;
  }
  return sum;
}

/** The first index whose value is NaN or larger in size than `bound`, or −1. */
export function firstBeyond(values: Float64Array, from: number, to: number, bound: number): number {
  for (let i = from; i < to; i++) if (!(Math.abs(values[i]) <= bound)) return i;
  return -1;
}

/** The first index of the value of greatest size, or −1 for an empty range. */
export function largestAt(values: Float64Array, from: number, to: number): number {
  let best = from < to ? from : -1;
  for (let i = from + 1; i < to; i++) if (Math.abs(values[i]) > Math.abs(values[best])) best = i;
  return best;
}

/** out = start − λ · direction. */
export function stepBack(start: Float64Array, direction: Float64Array, lambda: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = start[i] - lambda * direction[i];
}
