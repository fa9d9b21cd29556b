import { InvalidArgumentError } from "commander";
import { splitAssignment } from "./case-flags.js";

export interface Sweep {
  readonly name: string;
  readonly values: readonly number[];
}

const mostValues = 100_000;

/** Reads `<name>=a,b,c`, in which any item may be a range `first:last:step`. */
export function parseSweep(text: string): Sweep {
  const { name, value } = splitAssignment(text);
  return { name, values: value.split(",").flatMap(expandItem) };
}

function expandItem(item: string): number[] {
  const numbers = item.split(":").map((part) => (part.trim() === "" ? Number.NaN : Number(part.replace(/d/i, "e"))));
  if (!numbers.every(Number.isFinite) || (numbers.length !== 1 && numbers.length !== 3)) {
    throw new InvalidArgumentError(`"${item}" is neither a number nor a range first:last:step.`);
  }
  if (numbers.length === 1) return numbers;
  const [first, last, step] = numbers;
  // The slack keeps round-off from losing the last value of 0.1:0.3:0.1.
  const count = Math.floor((last - first) / step + 1e-9) + 1;
  if (!(count >= 1 && count <= mostValues)) {
    throw new InvalidArgumentError(
      `Steps of ${step} do not lead from ${first} to ${last} within ${mostValues} values.`,
    );
  }
  return Array.from({ length: count }, (_, k) => Number((first + k * step).toPrecision(14)));
}
