import { type Mesh, nodeCells } from "@arbalest/mesh";
import { CellStiffness } from "./cell-stiffness.js";

export interface NodeMatrix {
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

export type NodePattern = Omit<NodeMatrix, "value">;

/** The weighted sum of the cells' stiffness matrices, in the rows that a pattern has. */
export function nodeLaplacian(
  mesh: Mesh,
  leaders: Int32Array,
  pattern: NodePattern,
  weights?: Float64Array,
): NodeMatrix {
  const { rowStart, column } = pattern;
  const value = new Float64Array(column.length);
  const stiffness = new CellStiffness(mesh);
  for (let cell = 0; cell < mesh.domainCellCount; cell++) {
    const first = mesh.cellNodes.rowStart[cell];
    const count = mesh.cellNodes.rowStart[cell + 1] - first;
    const weight = weights?.[cell] ?? 1;
    let matrix: Float64Array | undefined;
    for (let i = 0; i < count; i++) {
      const row = leaders[mesh.cellNodes.index[first + i]];
      if (rowStart[row] === rowStart[row + 1]) continue;
      matrix ??= stiffness.of(cell);
      for (let j = 0; j < count; j++) {
        value[column.indexOf(leaders[mesh.cellNodes.index[first + j]], rowStart[row])] +=
          weight * matrix[count * i + j];
      }
    }
  }
  return { rowStart, column, value };
}

/** The nodes that share a cell, in rising order. Each node is counted under its leader. */
export function nodePattern(mesh: Mesh, leaders: Int32Array, isWanted: (leader: number) => boolean): NodePattern {
  const { cellNodes, nodeCount, domainCellCount } = mesh;
  const cells = nodeCells(mesh);
  const nextImage = new Int32Array(nodeCount).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    if (leaders[node] === node) continue;
    nextImage[node] = nextImage[leaders[node]];
    nextImage[leaders[node]] = node;
  }
  let capacity = 0;
  for (let cell = 0; cell < domainCellCount; cell++) {
    capacity += (cellNodes.rowStart[cell + 1] - cellNodes.rowStart[cell]) ** 2;
  }
  const rowStart = new Int32Array(nodeCount + 1);
  const column = new Int32Array(capacity);
  const lastRow = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  for (let row = 0; row < nodeCount; row++) {
    for (let node = isWanted(row) ? row : -1; node >= 0; node = nextImage[node]) {
      for (let k = cells.rowStart[node]; k < cells.rowStart[node + 1]; k++) {
        const cell = cells.index[k];
        for (let m = cellNodes.rowStart[cell]; cell < domainCellCount && m < cellNodes.rowStart[cell + 1]; m++) {
          const other = leaders[cellNodes.index[m]];
          if (lastRow[other] !== row) column[count++] = other;
          lastRow[other] = row;
        }
      }
    }
    column.subarray(rowStart[row], count).sort();
    rowStart[row + 1] = count;
  }
  return { rowStart, column: column.subarray(0, count) };
}
