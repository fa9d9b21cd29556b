/** The slope of log(error) against log(spacing), by least squares. */
export function fittedOrder(spacings: readonly number[], errors: readonly number[]): number {
  const [x, y] = [spacings, errors].map((values) => {
    const logs = values.map(Math.log);
    const mean = logs.reduce((sum, value) => sum + value, 0) / logs.length;
    return logs.map((value) => value - mean);
  });
  const dot = (a: readonly number[], b: readonly number[]) => a.reduce((sum, value, k) => sum + value * b[k], 0);
  return dot(x, y) / dot(x, x);
}

export interface RichardsonEstimate {
  readonly order: number;
  /** The value at zero spacing. */
  readonly limit: number;
  /** The finest value less the limit. */
  readonly error: number;
}

const [leastOrder, greatestOrder] = [0.05, 20];

/**
 * Fits value = limit + C·spacing^order through the last three values, whose spacings fall. Undefined if they do not
 * approach a limit from one side, or agree to round-off.
 */
export function richardson(spacings: readonly number[], values: readonly number[]): RichardsonEstimate | undefined {
  const [[h1, h2, h3], [v1, v2, v3]] = [spacings.slice(-3), values.slice(-3)];
  const ratio = (v1 - v2) / (v2 - v3);
  const ratioAt = (order: number) => ((h1 / h3) ** order - (h2 / h3) ** order) / ((h2 / h3) ** order - 1);
  if (!(ratio > ratioAt(leastOrder) && ratio < ratioAt(greatestOrder))) return undefined;
  if (Math.abs(v2 - v3) <= 100 * Number.EPSILON * Math.abs(v3)) return undefined;
  let [low, high] = [leastOrder, greatestOrder];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (ratioAt(middle) < ratio) low = middle;
    else high = middle;
  }
  const error = (v2 - v3) / ((h2 / h3) ** low - 1);
  return { order: low, limit: v3 - error, error };
}
