import type { CompiledSystem, FieldElement } from "@arbalest/compiler";
import type { Problem } from "@arbalest/diagnostics";
import type { CsrMatrix } from "@arbalest/sparse";
import type { Setup } from "../setup/set-up.js";
import { locate } from "./locate.js";

interface SingularPlace {
  readonly reason: string;
  readonly row: number;
  readonly column: number;
}

const dependences = { none: 0, onDifferences: 1, onLevel: 2 };
const flatHelp = "if the equation has no slope at the present values (as x^2 at 0), start from others";

/** Names the unknown or equation that makes the Jacobian singular, and the likely cause. */
export function describeSingularity(
  setup: Setup,
  system: CompiledSystem,
  matrix: CsrMatrix | undefined,
  place: SingularPlace,
): Problem {
  const found = matrix && (findEmptyLine(setup, system, matrix) ?? findFloatingUnknown(setup, system, matrix));
  const problem = found ?? atPivot(setup, system, place);
  const isExplicit = ["explicit", "pc2"].includes(setup.model.time?.scheme ?? "");
  const explicitNote =
    "an explicit scheme finds only what is under ddt from such an equation: a pressure needs an implicit scheme";
  return { ...problem, message: `the system is singular: ${problem.message}`, notes: isExplicit ? [explicitNote] : [] };
}

/** An unknown that no equation depends on, or else an equation that depends on no unknown. */
export function findEmptyLine(
  setup: Setup,
  system: CompiledSystem,
  { size, rowStart, column, value }: CsrMatrix,
): Problem | undefined {
  const isUsed = new Float64Array(size);
  const isFilled = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (value[k] === 0) continue;
      isUsed[column[k]] = 1;
      isFilled[row] = 1;
    }
  }
  setup.partition?.maximum(isUsed);
  setup.partition?.maximum(isFilled);
  const emptyRow = isFilled.indexOf(0);
  const emptyColumn = isUsed.indexOf(0);
  if (emptyColumn >= 0) {
    const unknown = locate(setup, system.columns, emptyColumn);
    const help = isOnBoundary(setup, unknown)
      ? `it probably lacks a boundary condition${boundaryName(setup, unknown.element)}`
      : `give it an equation, or make it a CONSTANT; ${flatHelp}`;
    return { code: "run/singular", span: unknown.span, message: `no equation depends on ${unknown.text}`, help };
  }
  if (emptyRow < 0) return undefined;
  const { text, span } = locate(setup, system.rows, emptyRow);
  const help = `check its expression and its region; ${flatHelp}`;
  return { code: "run/singular", span, message: `the equation ${text} depends on no unknown`, help };
}

/** An unknown to which a constant can be added without changing any equation. */
export function findFloatingUnknown(setup: Setup, { columns }: CompiledSystem, matrix: CsrMatrix): Problem | undefined {
  const { fields, start } = columns;
  const field = fields.find((_, f) => {
    const dependence = Float64Array.of(dependenceOnLevel(matrix, start[f], start[f + 1]));
    setup.partition?.maximum(dependence);
    return start[f + 1] - start[f] > 1 && dependence[0] === dependences.onDifferences;
  });
  if (!field) return undefined;
  const { name } = field;
  return {
    code: "run/singular",
    span: setup.lowered.find(name)?.definition.span,
    message: `only differences of ${name} enter the equations, so nothing fixes its level`,
    help: `give ${name} a fixed value on a boundary or at one reference point, as a pressure needs in a closed box`,
  };
}

/** The strongest way in which any row depends on these columns. */
function dependenceOnLevel({ size, rowStart, column, value }: CsrMatrix, from: number, to: number): number {
  let hasEntries = false;
  for (let row = 0; row < size; row++) {
    let sum = 0;
    let scale = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (column[k] < from || column[k] >= to) continue;
      sum += value[k];
      scale += Math.abs(value[k]);
    }
    if (Math.abs(sum) > 1e-13 * scale) return dependences.onLevel;
    hasEntries ||= scale > 0;
  }
  return hasEntries ? dependences.onDifferences : dependences.none;
}

function atPivot(setup: Setup, system: CompiledSystem, { row, column }: SingularPlace): Problem {
  const help = "look for an equation that repeats others, and so for a condition that is missing";
  if (column < 0 && row < 0) return { code: "run/singular", message: "the equations are not independent", help };
  if (column < 0) {
    const { text, span } = locate(setup, system.rows, row);
    return { code: "run/singular", span, message: `the equation ${text} says nothing that the others do not`, help };
  }
  const unknown = locate(setup, system.columns, column);
  return {
    code: "run/singular",
    span: unknown.span,
    message: `the equations do not determine ${unknown.text}`,
    help: isOnBoundary(setup, unknown)
      ? `it may lack a boundary condition${boundaryName(setup, unknown.element)}`
      : help,
  };
}

function isOnBoundary({ mesh }: Setup, { field, element }: FieldElement): boolean {
  return field.centring === "cell" && element >= mesh.domainCellCount;
}

function boundaryName({ mesh }: Setup, cell: number): string {
  const face = mesh.cellFaces.index[mesh.cellFaces.rowStart[cell]];
  const group = mesh.groups.find(({ centring, members }) => centring === "face" && members.includes(face));
  return group ? ` on ${group.name}` : "";
}
