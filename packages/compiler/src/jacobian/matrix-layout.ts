import type { Centring, Mesh } from "@arbalest/mesh";
import type { MatrixLayout } from "@arbalest/sparse";
import { sharedInt32 } from "@arbalest/threads";
import type { FieldLayout } from "./field-layout.js";

/** Ties each row and column to a cell, so that linear solvers can work on the smaller graph of the mesh. */
export function matrixLayout(mesh: Mesh, rows: FieldLayout, columns: FieldLayout): MatrixLayout {
  return {
    rowElement: cellsOf(mesh, rows),
    columnElement: cellsOf(mesh, columns),
    elementCount: mesh.cellCount,
    elementPosition: mesh.cellX,
    elementVolume: mesh.cellVolume,
    fieldStart: columns.start,
  };
}

function cellsOf(mesh: Mesh, { fields, members, start, size }: FieldLayout): Int32Array {
  const cells = sharedInt32(size);
  for (const [f, { centring }] of fields.entries()) {
    if (centring === "none") cells[start[f]] = -1;
    else cells.set(nearestCells(mesh, centring, members[f]), start[f]);
  }
  return cells;
}

/** The cell that each element is tied to. */
export function nearestCells(mesh: Mesh, centring: Centring, elements: Int32Array): Int32Array {
  if (centring === "cell") return elements;
  // An equation on a boundary face usually settles the value in its boundary cell.
  const { faceUp, faceDown, domainCellCount, cellNodes } = mesh;
  if (centring === "face") return elements.map((face) => (faceUp[face] >= domainCellCount ? faceUp : faceDown)[face]);
  const nodeCell = new Int32Array(mesh.nodeCount);
  for (let cell = 0; cell < domainCellCount; cell++) {
    for (let k = cellNodes.rowStart[cell]; k < cellNodes.rowStart[cell + 1]; k++) nodeCell[cellNodes.index[k]] = cell;
  }
  return elements.map((node) => nodeCell[node]);
}
