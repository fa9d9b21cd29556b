import type { MeshTerm } from "../primitive.js";

const infixSigns = { add: "+", subtract: "-", multiply: "*", divide: "/" } as const;
const highestUnrolledPower = 4;

export function literal(value: number): string {
  return value < 0 || Object.is(value, -0) ? `(-${-value})` : String(value);
}

/** JavaScript for one arithmetic step, given the names of its operands. */
export function arithmetic(
  kind: keyof typeof infixSigns | "negate" | "power",
  operands: readonly MeshTerm[],
  names: readonly string[],
): string {
  if (kind === "negate") return `-${names[0]}`;
  if (kind !== "power") return names.join(` ${infixSigns[kind]} `);
  const exponent = operands[1].kind === "number" ? operands[1].value : Number.NaN;
  if (exponent === 0.5) return `Math.sqrt(${names[0]})`;
  const factorCount = Math.abs(exponent);
  if (!Number.isInteger(exponent) || factorCount < 1 || factorCount > highestUnrolledPower) {
    return `Math.pow(${names[0]}, ${names[1]})`;
  }
  const product = Array<string>(factorCount).fill(names[0]).join(" * ");
  return exponent > 0 ? product : `1 / (${product})`;
}
