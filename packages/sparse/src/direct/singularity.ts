// Round-off seldom leaves a singular matrix an exactly zero pivot, and a small pivot does not prove it singular. These
// tests look instead at what the factors do to an arbitrary right-hand side. All vectors are scaled, and by position.
import { SingularMatrixError } from "../linear-solver.js";
import type { ScaledFactors, ScaledMatrix } from "./scaled-factors.js";

/** A singular matrix magnifies a vector by about 1/ε. Far less than that needs no closer look. */
const suspiciousGrowth = { single: 1e3, double: 1e9 };

/** A matrix counts as singular if changing its entries by this share of themselves would make it so. */
const singularDistance = 4 * Number.EPSILON;

/** Whether single-precision factors are close enough to the matrix for refinement to converge. */
export function approximatesMatrix(factors: ScaledFactors): boolean {
  if (factors.findUnpivoted()) return false;
  const { scaled, x, y } = factors;
  const size = probe(factors);
  if (size < suspiciousGrowth.single) return true;
  fillArbitrarily(y);
  const { product } = scaledProduct(scaled, x);
  for (let position = 0; position < product.length; position++) y[position] -= product[position];
  factors.substitute();
  return greatestMagnitude(x) < 0.25 * size;
}

/**
 * Throws if double-precision factors show the matrix to be singular. With u and v near its left and right null vectors,
 * |uᵀ A v| / (|u|ᵀ |A| |v|) is the relative change in the entries that makes it exactly so. No scaling alters this
 * measure, and errors in the factors enter it only to second order.
 */
export function checkRegular(factors: ScaledFactors): void {
  const { scaled, x, y } = factors;
  const singularAt = (row: number, column: number): SingularMatrixError =>
    new SingularMatrixError("pivot", scaled.rowAt[row], scaled.columnAt[column]);
  const unpivoted = factors.findUnpivoted();
  if (unpivoted) throw singularAt(unpivoted.row, unpivoted.column);
  if (probe(factors) < suspiciousGrowth.double) return;

  const leftNull = normalised(factors.solveTransposed(normalised(x)));
  y.set(leftNull);
  factors.substitute();
  const rightNull = normalised(x);
  const { product, magnitude } = scaledProduct(scaled, rightNull);
  let signedSum = 0;
  let absoluteSum = 0;
  for (let position = 0; position < product.length; position++) {
    signedSum += leftNull[position] * product[position];
    absoluteSum += Math.abs(leftNull[position]) * magnitude[position];
  }
  if (Math.abs(signedSum) > singularDistance * absoluteSum) return;
  throw singularAt(placeOfGreatest(leftNull), placeOfGreatest(rightNull));
}

/** Solves for an arbitrary right-hand side of order 1, and returns the size of the solution. */
function probe(factors: ScaledFactors): number {
  fillArbitrarily(factors.y);
  factors.substitute();
  return greatestMagnitude(factors.x);
}

/** The same numbers between −1 and 1 each time, by xorshift. */
function fillArbitrarily(vector: Float64Array): void {
  let bits = 0x2545f491;
  for (let k = 0; k < vector.length; k++) {
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    vector[k] = bits / 0x80000000;
  }
}

function greatestMagnitude(vector: Float64Array): number {
  let greatest = 0;
  for (let k = 0; k < vector.length; k++) greatest = Math.max(greatest, Math.abs(vector[k]));
  return greatest;
}

function placeOfGreatest(vector: Float64Array): number {
  const greatest = greatestMagnitude(vector);
  return vector.findIndex((entry) => Math.abs(entry) === greatest || Number.isNaN(entry));
}

function normalised(vector: Float64Array): Float64Array {
  const greatest = greatestMagnitude(vector);
  return vector.map((entry) => entry / greatest);
}

/** A v and |A| |v|, for the scaled and permuted matrix. */
function scaledProduct(scaled: ScaledMatrix, v: Float64Array): { product: Float64Array; magnitude: Float64Array } {
  const { matrix, rowAt, columnAt, rowScale, columnScale } = scaled;
  const { size, rowStart, column, value } = matrix;
  const unscaled = new Float64Array(size);
  for (let position = 0; position < size; position++) {
    unscaled[columnAt[position]] = v[position] * columnScale[position];
  }
  const product = new Float64Array(size);
  const magnitude = new Float64Array(size);
  for (let position = 0; position < size; position++) {
    const row = rowAt[position];
    let sum = 0;
    let absoluteSum = 0;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const term = value[k] * unscaled[column[k]];
      sum += term;
      absoluteSum += Math.abs(term);
    }
    product[position] = sum * rowScale[position];
    magnitude[position] = absoluteSum * rowScale[position];
  }
  return { product, magnitude };
}
