/**
 * Where a vertex stands while a part of the graph is being split. Separators, once chosen, are `outside`, so a part's
 * vertices have no neighbours but each other and those outside.
 */
export const left = 0;
export const right = 1;
export const separator = 2;
export const outside = 3;

/** Without a least share for each side, a graph with no good cut would be peeled a few vertices at a time. */
const leastShare = 0.02;

/** What a split costs, from the weights of its three pieces: small separators are good, and so are equal sides. */
export function splitCost(leftWeight: number, rightWeight: number, separatorWeight: number): number {
  const total = leftWeight + rightWeight + separatorWeight;
  if (Math.min(leftWeight, rightWeight) < leastShare * total) return Number.POSITIVE_INFINITY;
  return (separatorWeight + 0.1) * (1 / leftWeight + 1 / rightWeight);
}
