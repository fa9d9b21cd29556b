import { MAX_POWER, powerOfTen, powerOfTenRemainder, productError } from "./powers-of-ten.js";

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 101;
/** Seventeen digits tell any two doubles apart. */
const DIGITS = 17;
const SMALLEST_DIRECT = 10 ** (30 - MAX_POWER);

/** No number takes more bytes than this, scratch space included. */
export const NUMBER_ROOM = 32;

const word = new DataView(new ArrayBuffer(8));

/** The three digits of each number below 1000, as the bytes of a little-endian word. */
const TRIPLES = new Int32Array(1000);

/** Call before writing any number. */
export function tabulateDigits(): void {
  if (TRIPLES[0] !== 0) return;
  for (let n = 0; n < 1000; n++) TRIPLES[n] = 0x303030 | (n / 100) | (((n / 10) % 10) << 8) | ((n % 10) << 16);
}

/** Writes a 32-bit integer at `at`, and returns where it ends. */
export function putInteger(bytes: DataView, at: number, value: number): number {
  if (value < 0 || value >= 1e9) return putText(bytes, at, value);
  const thousands = (value / 1000) | 0;
  const millions = (thousands / 1000) | 0;
  const leading = millions > 0 ? millions : thousands > 0 ? thousands : value;
  const zeros = leading >= 100 ? 0 : leading >= 10 ? 1 : 2;
  bytes.setInt32(at, TRIPLES[leading] >> (8 * zeros), true);
  at += 3 - zeros;
  if (millions > 0) {
    bytes.setInt32(at, TRIPLES[thousands - 1000 * millions], true);
    at += 3;
  }
  if (thousands === 0) return at;
  bytes.setInt32(at, TRIPLES[value - 1000 * thousands], true);
  return at + 3;
}

/** Nine digits, with leading zeros. It overwrites the byte after them. */
function putNineDigits(bytes: DataView, at: number, value: number): void {
  const thousands = (value / 1000) | 0;
  const millions = (thousands / 1000) | 0;
  bytes.setInt32(at, TRIPLES[millions], true);
  bytes.setInt32(at + 3, TRIPLES[thousands - 1000 * millions], true);
  bytes.setInt32(at + 6, TRIPLES[value - 1000 * thousands], true);
}

/**
 * Writes a decimal that reads back as exactly `value`, and returns where it ends.
 * The value is scaled in double-double arithmetic to an integer of 17 digits, upper · 10^8 + lower. Of its roundings
 * to 15, 16 and 17 digits, the first within half a unit of the value's last place is taken, less its trailing zeros.
 */
export function putReal(bytes: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  if (size < 1e9 && size === (size | 0)) {
    if (1 / value < 0) bytes.setUint8(at++, MINUS);
    return putInteger(bytes, at, size | 0);
  }
  if (!(size > SMALLEST_DIRECT && size < 1 / SMALLEST_DIRECT)) return putText(bytes, at, value);

  word.setFloat64(0, size);
  const exponentBits = word.getInt32(0) & 0x7ff00000;
  word.setInt32(0, exponentBits);
  word.setInt32(4, 0);
  const binade = word.getFloat64(0);
  let exponent = Math.floor(((exponentBits >> 20) - 1023) * Math.LOG10E * Math.LN2);
  if (size >= powerOfTen(exponent + 1)) exponent++;

  const scale = powerOfTen(DIGITS - 1 - exponent);
  const scaled = size * scale;
  let upper = Math.floor(scaled / 1e8);
  const rest = productError(size, scale, scaled) + size * powerOfTenRemainder(DIGITS - 1 - exponent);
  // Just below a power of two the doubles are twice as close.
  const halfGap = binade * scale * (size === binade ? Number.EPSILON / 4 : Number.EPSILON / 2);
  let lower = shortestWithin(scaled - upper * 1e8 + rest, halfGap - 1e-6);
  if (lower < 0) {
    lower += 1e8;
    upper--;
  } else if (lower >= 1e8) {
    lower -= 1e8;
    upper++;
  }
  if (upper < 1e8 || upper >= 1e9) return putText(bytes, at, value);
  if (value < 0) bytes.setUint8(at++, MINUS);
  return putDecimal(bytes, at, upper | 0, lower | 0, exponent);
}

function shortestWithin(target: number, reach: number): number {
  const hundreds = 100 * Math.floor(target * 0.01 + 0.5);
  if (Math.abs(hundreds - target) < reach) return hundreds;
  const tens = 10 * Math.floor(target * 0.1 + 0.5);
  return Math.abs(tens - target) < reach ? tens : Math.floor(target + 0.5);
}

/** The 17 digits of upper and lower, the first of which stands for 10^exponent. */
function putDecimal(bytes: DataView, at: number, upper: number, lower: number, exponent: number): number {
  const plain = exponent >= -4 && exponent < DIGITS - 1;
  const wholeDigits = plain ? exponent + 1 : 1;
  const first = wholeDigits > 0 ? at + 1 : at + 2 - wholeDigits;
  for (let k = at; k < first; k++) bytes.setUint8(k, ZERO);
  putNineDigits(bytes, first, upper);
  putNineDigits(bytes, first + 9, 10 * lower);
  // The whole digits move up by one place, to make room for the point.
  for (let k = at; k < at + wholeDigits; k++) bytes.setUint8(k, bytes.getUint8(k + 1));
  bytes.setUint8(at + Math.max(wholeDigits, 1), POINT);
  let end = first + DIGITS;
  while (bytes.getUint8(end - 1) === ZERO) end--;
  if (bytes.getUint8(end - 1) === POINT) end--;
  if (plain) return end;
  bytes.setUint8(end++, LETTER_E);
  if (exponent < 0) bytes.setUint8(end++, MINUS);
  return putInteger(bytes, end, Math.abs(exponent));
}

/** The rare values, by way of a string. */
function putText(bytes: DataView, at: number, value: number): number {
  const text = String(value);
  for (let k = 0; k < text.length; k++) bytes.setUint8(at + k, text.charCodeAt(k));
  return at + text.length;
}

/** The double nearest to `value` rounded to so many significant digits. */
export function roundToDigits(value: number, digits: number): number {
  if (value === 0 || digits >= DIGITS || !Number.isFinite(value)) return value;
  const power = digits - 1 - Math.floor(Math.log10(Math.abs(value)));
  // Up to 10^22 the power is exact, and up to 12 digits the product's own rounding is far below the last of them.
  if (power < 0 || power > 22 || digits > 12) return Number(value.toPrecision(digits));
  return (Math.sign(value) * Math.round(Math.abs(value) * powerOfTen(power))) / powerOfTen(power);
}
