/** Powers up to this, either way, have a high and a low part that are both normal doubles. */
export const MAX_POWER = 280;

const high = new Float64Array(2 * MAX_POWER + 1);
const low = new Float64Array(2 * MAX_POWER + 1);

/** The double nearest to 10^power. */
export function powerOfTen(power: number): number {
  if (high[power + MAX_POWER] === 0) tabulate(power);
  return high[power + MAX_POWER];
}

/** What `powerOfTen`, which must be called first, leaves out: the sum of the two is good to about 105 bits. */
export function powerOfTenRemainder(power: number): number {
  return low[power + MAX_POWER];
}

function tabulate(power: number): void {
  // 10^p = 5^p · 2^p. A negative power of five is scaled by 2^shift to an integer of at least 128 bits.
  const shift = power < 0 ? 128 + Math.ceil(-power * Math.log2(5)) : 0;
  const fives = power < 0 ? (1n << BigInt(shift)) / 5n ** BigInt(-power) : 5n ** BigInt(power);
  const leading = Number(fives);
  const twos = Number(1n << BigInt(Math.abs(power)));
  const scale = (x: number) => (power < 0 ? x / Number(1n << BigInt(shift)) / twos : x * twos);
  high[power + MAX_POWER] = scale(leading);
  low[power + MAX_POWER] = scale(Number(fives - BigInt(leading)));
}

const SPLITTER = 2 ** 27 + 1;

/** a·b − product exactly, where product is the rounded a·b (Dekker, 1971). */
export function productError(a: number, b: number, product: number): number {
  const aSplit = SPLITTER * a;
  const aHigh = aSplit - (aSplit - a);
  const aLow = a - aHigh;
  const bSplit = SPLITTER * b;
  const bHigh = bSplit - (bSplit - b);
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
