import { guardExit } from "@arbalest/heap";
import { MAX_POWER, powerOfTen, powerOfTenRemainder, productError } from "./powers-of-ten.js";

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_CASE = 32;
const LETTER_D = 100;
const LETTER_E = 101;

/** A head below this can take one more digit and stay an exact integer. */
const HEAD_LIMIT = 9e14;
const MAX_TAIL_DIGITS = 6;
const LARGEST_EXACT_POWER = 22;
/** A generous bound on the relative error of a product of two double-doubles. */
const PRODUCT_TOLERANCE = 2 ** -96;

/** Reads decimal numbers where they stand in a byte array. It skips nothing: separators are the caller's business. */
export class NumberScanner {
  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
  ) {
    guardExit();
  }

  /** The signed integer at `position`, which moves past it. NaN, and no move, if there is none. */
  scanInteger(): number {
    const { bytes } = this;
    let at = this.position;
    const sign = bytes[at];
    if (sign === MINUS || sign === PLUS) at++;
    const start = at;
    let value = 0;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at === start) return Number.NaN;
    this.position = at;
    return sign === MINUS ? 0 - value : value;
  }

  /**
   * The double nearest to the decimal at `position`, which moves past it. NaN, and no move, if there is none.
   * The exponent may be marked by e or by Fortran's d, in either case.
   */
  scanReal(): number {
    const { bytes } = this;
    const sign = bytes[this.position];
    const start = sign === MINUS || sign === PLUS ? this.position + 1 : this.position;
    // The digits make the integer head · 10^tailDigits + tail.
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let point = -1;
    let at = start;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) {
        if (digit !== POINT - ZERO || point >= 0) break;
        point = at;
      } else if (head < HEAD_LIMIT) {
        head = head * 10 + digit;
      } else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    if (at - start === (point < 0 ? 0 : 1)) return Number.NaN;
    this.position = at;
    const exponent = this.scanExponent();
    const power = exponent - (point < 0 ? 0 : at - point - 1);
    let value = head === 0 ? 0 : nearestDouble(head, tail, tailDigits, power);
    if (Number.isNaN(value)) value = parseAsText(bytes.subarray(start, at), exponent);
    return sign === MINUS ? -value : value;
  }

  private scanExponent(): number {
    const mark = this.position;
    if (mark >= this.bytes.length) return 0;
    const letter = this.bytes[mark] | LOWER_CASE;
    if (letter !== LETTER_E && letter !== LETTER_D) return 0;
    this.position++;
    const exponent = this.scanInteger();
    if (!Number.isNaN(exponent)) return exponent;
    this.position = mark;
    return 0;
  }
}

/** (head · 10^tailDigits + tail) · 10^power correctly rounded, or NaN in the rare cases that need more precision. */
function nearestDouble(head: number, tail: number, tailDigits: number, power: number): number {
  if (tailDigits === 0 && Math.abs(power) <= LARGEST_EXACT_POWER) {
    // Both operands are exact, so the one rounding is the right one (Clinger, 1990).
    return power < 0 ? head / powerOfTen(-power) : head * powerOfTen(power);
  }
  if (tailDigits > MAX_TAIL_DIGITS || !(Math.abs(power) <= MAX_POWER - 30)) return Number.NaN;
  const shift = powerOfTen(tailDigits);
  const digits = head * shift;
  const digitsLow = productError(head, shift, digits) + tail;
  const digitsHigh = digits + digitsLow;
  const scale = powerOfTen(power);
  const product = digitsHigh * scale;
  const rest =
    productError(digitsHigh, scale, product) +
    digitsHigh * powerOfTenRemainder(power) +
    (digits - digitsHigh + digitsLow) * scale;
  const doubt = product * PRODUCT_TOLERANCE;
  const above = product + (rest + doubt);
  return above === product + (rest - doubt) ? above : Number.NaN;
}

function parseAsText(mantissa: Uint8Array, exponent: number): number {
  return Number(`${new TextDecoder().decode(mantissa)}e${Math.max(-1e15, Math.min(1e15, exponent))}`);
}
