/** One solve from nothing. The first three are seconds; `solve` includes iterative refinement. */
export interface LuTimes {
  readonly analyse: number;
  readonly factorise: number;
  readonly solve: number;
  readonly flops: number;
  readonly factorEntries: number;
}

export function timed(action: () => void): number {
  const start = performance.now();
  action();
  return (performance.now() - start) / 1000;
}
