// The graph that is ordered. Each vertex is a set of columns, with their paired rows, that is eliminated together.
import type { CsrMatrix, MatrixLayout } from "../../csr-matrix.js";
import { accumulate, type Graph, type Groups, groupBy, withRoom } from "./graph.js";

export interface MatrixGraph extends Graph {
  readonly columns: Groups;
  /** x, y and z of each vertex in turn. */
  readonly position?: Float64Array;
}

interface Vertices {
  readonly vertexOfColumn: Int32Array;
  readonly size: number;
}

/** The vertices are the elements of the layout or, without one, sets of columns that have the same neighbours. */
export function matrixGraph(matrix: CsrMatrix, rowOfColumn: Int32Array, layout?: MatrixLayout): MatrixGraph {
  if (layout) {
    const graph = quotientGraph(matrix, rowOfColumn, elementVertices(layout));
    const { elementPosition, columnElement } = layout;
    return elementPosition ? { ...graph, position: vertexPositions(graph, columnElement, elementPosition) } : graph;
  }
  const { size } = matrix;
  const graph = quotientGraph(matrix, rowOfColumn, { vertexOfColumn: rowOfColumn.map((_, column) => column), size });
  const merged = indistinguishableVertices(graph);
  return merged.size < size ? quotientGraph(matrix, rowOfColumn, merged) : graph;
}

function elementVertices({ columnElement, elementCount }: MatrixLayout): Vertices {
  const vertexOfElement = new Int32Array(elementCount).fill(-1);
  const vertexOfColumn = new Int32Array(columnElement.length);
  let size = 0;
  for (let column = 0; column < columnElement.length; column++) {
    const element = columnElement[column];
    if (element >= 0 && vertexOfElement[element] < 0) vertexOfElement[element] = size++;
    vertexOfColumn[column] = element >= 0 ? vertexOfElement[element] : size++;
  }
  return { vertexOfColumn, size };
}

/** Merges neighbours whose neighbourhoods hash alike. A chance collision costs a little fill, and nothing else. */
function indistinguishableVertices({ size, start, neighbour }: Graph): Vertices {
  const scramble = (v: number): number => {
    const mixed = Math.imul(v + 1, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  };
  const hash = new Int32Array(size);
  for (let v = 0; v < size; v++) {
    let sum = scramble(v);
    for (let k = start[v]; k < start[v + 1]; k++) sum = (sum + scramble(neighbour[k])) | 0;
    hash[v] = sum;
  }
  const vertexOfColumn = new Int32Array(size).fill(-1);
  let count = 0;
  for (let v = 0; v < size; v++) {
    if (vertexOfColumn[v] >= 0) continue;
    for (let k = start[v]; k < start[v + 1]; k++) {
      if (hash[neighbour[k]] === hash[v] && vertexOfColumn[neighbour[k]] < 0) vertexOfColumn[neighbour[k]] = count;
    }
    vertexOfColumn[v] = count++;
  }
  return { vertexOfColumn, size: count };
}

function quotientGraph(matrix: CsrMatrix, rowOfColumn: Int32Array, { vertexOfColumn, size }: Vertices): MatrixGraph {
  const { rowStart, column } = matrix;
  const columns = groupBy(vertexOfColumn, size);
  const weight = new Int32Array(size);
  const start = new Int32Array(size + 1);
  const seenBy = new Int32Array(size).fill(-1);
  let target: Int32Array = new Int32Array(Math.ceil(rowStart[matrix.size] * (size / matrix.size) ** 2 * 1.25));

  function appendRow(v: number, row: number, count: number): number {
    target = withRoom(target, count + rowStart[row + 1] - rowStart[row]);
    const found = target;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const w = vertexOfColumn[column[k]];
      if (seenBy[w] === v) continue;
      seenBy[w] = v;
      found[count++] = w;
    }
    return count;
  }

  for (let v = 0, count = 0; v < size; v++) {
    seenBy[v] = v;
    weight[v] = columns.start[v + 1] - columns.start[v];
    for (let k = columns.start[v]; k < columns.start[v + 1]; k++) {
      count = appendRow(v, rowOfColumn[columns.member[k]], count);
    }
    start[v + 1] = count;
  }
  const directed = { size, start, neighbour: target, weight };
  return { ...union(directed, reversed(directed)), columns };
}

function reversed({ size, start, neighbour, weight }: Graph): Graph {
  const reverseStart = new Int32Array(size + 1);
  for (let k = 0, end = start[size]; k < end; k++) reverseStart[neighbour[k] + 1]++;
  accumulate(reverseStart);
  const next = reverseStart.slice();
  const source = new Int32Array(start[size]);
  const reverseEdgesOf = (v: number): void => {
    for (let k = start[v], end = start[v + 1]; k < end; k++) source[next[neighbour[k]]++] = v;
  };
  for (let v = 0; v < size; v++) reverseEdgesOf(v);
  return { size, start: reverseStart, neighbour: source, weight };
}

function union(first: Graph, second: Graph): Graph {
  const { size, weight } = first;
  const start = new Int32Array(size + 1);
  const neighbour = new Int32Array(first.start[size] + second.start[size]);
  const seenBy = new Int32Array(size).fill(-1);

  function append(from: Graph, v: number, count: number): number {
    for (let k = from.start[v], end = from.start[v + 1]; k < end; k++) {
      const w = from.neighbour[k];
      if (seenBy[w] === v) continue;
      seenBy[w] = v;
      neighbour[count++] = w;
    }
    return count;
  }

  for (let v = 0; v < size; v++) start[v + 1] = append(second, v, append(first, v, start[v]));
  return { size, start, neighbour, weight };
}

/** A global unknown is put where its first neighbour is. */
function vertexPositions(graph: MatrixGraph, columnElement: Int32Array, elementPosition: Float64Array): Float64Array {
  const { size, start, neighbour, columns } = graph;
  const elementOf = (v: number): number => columnElement[columns.member[columns.start[v]]];
  const position = new Float64Array(3 * size);
  for (let v = 0; v < size; v++) {
    let element = elementOf(v);
    for (let k = start[v]; element < 0 && k < start[v + 1]; k++) element = elementOf(neighbour[k]);
    if (element < 0) continue;
    for (let axis = 0; axis < 3; axis++) position[3 * v + axis] = elementPosition[3 * element + axis];
  }
  return position;
}
