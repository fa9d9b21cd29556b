// Corrections that give up polynomial exactness for weights of the expected sign.

/** Drops the negative weights of an average and rescales the rest to sum to 1. */
export function stabiliseAverage(weights: Float64Array, count: number): void {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += Math.max(weights[i], 0);
  for (let i = 0; i < count; i++) weights[i] = Math.max(weights[i], 0) / sum;
}

/**
 * Drops each weight whose sign is opposite to the entry's position along the derivative, position[3i + axis] / size.
 * Then shrinks the larger of the two signs' totals, so that the sum is 0. Returns false if only one sign is left.
 */
export function stabiliseDerivative(
  weights: Float64Array,
  count: number,
  position: Float64Array,
  axis: number,
  size: number,
): boolean {
  let positive = 0;
  let negative = 0;
  for (let i = 0; i < count; i++) {
    const along = position[3 * i + axis] / size;
    if (Math.abs(along) > 1e-10 && along * weights[i] < 0) weights[i] = 0;
    if (weights[i] > 0) positive += weights[i];
    else negative -= weights[i];
  }
  const lesser = Math.min(positive, negative);
  if (lesser === 0) return Math.max(positive, negative) < 1e-10;
  for (let i = 0; i < count; i++) weights[i] *= lesser / (weights[i] > 0 ? positive : negative);
  return true;
}
