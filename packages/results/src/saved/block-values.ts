import { inputError } from "@arbalest/diagnostics";
import type { Centring, Stencil } from "@arbalest/mesh";
import type { MshDataBlock, MshDataRows } from "@arbalest/msh";
import type { SavedData } from "./load-msh-file.js";
import { recordsOf, rowChecksum } from "./records.js";
import type { SavedElements } from "./saved-elements.js";

/** A block's components at the mesh's elements. */
export interface BlockValues {
  /** −1 for a row on something that does not have the centring. */
  readonly element: Int32Array;
  readonly values: Float64Array;
}

/** @param nodeToCell gives the weights that average ElementNodeData; without it, the nodes count equally */
export function readBlockValues(
  block: MshDataBlock,
  centring: Centring | "none",
  saved: SavedData,
  elements: SavedElements,
  nodeToCell?: () => Stencil,
): BlockValues {
  const rows = block.readRows();
  if (centring === "none") return { element: rows.tag.map(() => 0), values: rows.values };
  const stray = rows.tag.findIndex((tag) => tag < 1 || tag > elements.highestTag);
  if (stray >= 0) {
    throw inputError({
      code: "restart/unknown-element",
      span: block.locate(stray),
      message: `${block.name} has a value for element ${rows.tag[stray]}, but the last is ${elements.highestTag}`,
      help: "data must be in one file with the mesh that they belong to",
    });
  }
  const exact = exactRows(block, rows, saved);
  const element = (exact ?? rows).tag.map((tag) => elements.find(tag, centring));
  if (exact || block.kind !== "ElementNodeData") return { element, values: (exact ?? rows).values };
  return { element, values: averageToCentres(block, rows, element, elements, nodeToCell?.()) };
}

/** The numbers that the block was made from, unless it has been edited since. */
function exactRows(block: MshDataBlock, rows: MshDataRows, saved: SavedData) {
  const candidates = recordsOf(saved.records, "exact").filter(({ header }) => header.name === block.name);
  const checksum = candidates.length > 0 ? rowChecksum(rows) : 0;
  const record = candidates.find(({ header }) => header.checksum === checksum);
  if (!record) return undefined;
  const tag = record.integers(0);
  return { tag, values: record.reals(1, tag.length * block.componentCount) };
}

function averageToCentres(
  block: MshDataBlock,
  rows: MshDataRows,
  cells: Int32Array,
  elements: SavedElements,
  kernel?: Stencil,
): Float64Array {
  const width = block.componentCount;
  const centres = new Float64Array(cells.length * width);
  cells.forEach((cell, row) => {
    if (cell < 0) return;
    const nodes = elements.nodesOf(rows.tag[row]);
    const start = rows.valueStart[row];
    const given = (rows.valueStart[row + 1] - start) / width;
    if (given !== nodes.length) {
      throw inputError({
        code: "restart/node-count",
        span: block.locate(row),
        message: `${block.name} has values at ${given} nodes of element ${rows.tag[row]}, which has ${nodes.length}`,
        help: "data must be in one file with the mesh that they belong to",
      });
    }
    nodes.forEach((node, n) => {
      const weight = kernel ? weightOf(kernel, cell, node) : 1 / nodes.length;
      for (let c = 0; c < width; c++) centres[row * width + c] += weight * rows.values[start + n * width + c];
    });
  });
  return centres;
}

function weightOf({ rowStart, index, weight }: Stencil, cell: number, node: number): number {
  for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) if (index[k] === node) return weight?.[k] ?? 0;
  return 0;
}
