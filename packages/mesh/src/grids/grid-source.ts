import { inputError, type SourceText, type Span, sourceText } from "@arbalest/diagnostics";
import type { ElementSource } from "../source.js";
import { cartesianGrid } from "./cartesian-grid.js";
import { type GridDescription, gridError, parseGrid } from "./parse-grid.js";
import { annulusGrid, diskGrid } from "./round-grids.js";

const greatestCellCount = 32_000_000;

/**
 * The elements of a built-in grid, such as `rectangle(64,32,x1=2)`, as a Gmsh file would hold them.
 * @param refinement multiplies every number of cells, for convergence studies
 */
export function gridSource(text: SourceText | string, refinement = 1): ElementSource {
  const source = typeof text === "string" ? sourceText(text) : text;
  const parsed = parseGrid(source);
  const grid = { ...parsed, counts: parsed.counts.map((count) => Math.max(1, Math.round(count * refinement))) };
  checkExtent(grid, source.span);
  checkSize(grid, source.span);
  const identity = { name: source.text.trim(), span: source.span };
  if (grid.shape === "annulus") return { ...identity, ...annulusGrid(grid) };
  if (grid.shape === "disk") return { ...identity, ...diskGrid(grid) };
  return { ...identity, msh: cartesianGrid(grid) };
}

function checkExtent({ shape, counts, sizes }: GridDescription, span: Span): void {
  for (const axis of "xyzr") {
    const [low, high] = [`${axis}0`, `${axis}1`];
    if (low in sizes && sizes[low] >= sizes[high]) {
      throw gridError(
        span,
        `${low} = ${sizes[low]} is not less than ${high} = ${sizes[high]}`,
        `give both ${low} and ${high}`,
      );
    }
    const grading = sizes[`${axis}grading`];
    if (grading < 1 || grading > 1e6) {
      const help = "it is how many times wider cells are in the middle than at the ends, from 1 to 1e6";
      throw gridError(span, `${axis}grading cannot be ${grading}`, help);
    }
  }
  const radius = sizes.r ?? sizes.r0;
  if (radius <= 0) throw gridError(span, `a radius cannot be ${radius}`, "give a positive radius; disk(n) has no hole");
  if (shape === "annulus" && counts[1] < 3) {
    throw gridError(span, "an annulus needs at least 3 cells round it", "the form is annulus(nr,ntheta)");
  }
}

function checkSize({ shape, counts }: GridDescription, span: Span): void {
  const cellCount = shape === "disk" ? 3 * counts[0] ** 2 : counts.reduce((product, count) => product * count);
  if (cellCount <= greatestCellCount) return;
  throw inputError({
    code: "grid/too-large",
    span,
    message: `this grid would have ${cellCount} cells, and the limit is ${greatestCellCount}`,
    help: "the arguments count cells in each direction: use fewer",
  });
}
