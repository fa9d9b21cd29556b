import type { MshMesh, PhysicalName } from "@arbalest/msh";
import { sharedInt32 } from "@arbalest/threads";
import type { Shape } from "../shapes.js";

/** Collects the nodes and elements of a grid, as a Gmsh file would list them. */
export class ElementWriter {
  readonly coordinates: Float64Array;
  private readonly type: Uint8Array;
  private readonly group: Int32Array;
  private readonly nodeStart: Int32Array;
  private readonly nodes: Int32Array;
  private readonly physicalNames: PhysicalName[] = [];
  private count = 0;
  private shape: Shape;
  private tag = 0;

  /** @param name what the cells are called, and what the names of the boundaries start with */
  constructor(
    nodeCount: number,
    private readonly cellShape: Shape,
    elementCount: number,
    private readonly name: string | undefined,
  ) {
    this.coordinates = new Float64Array(3 * nodeCount);
    this.type = new Uint8Array(elementCount);
    this.group = new Int32Array(elementCount);
    this.nodeStart = sharedInt32(elementCount + 1);
    this.nodes = sharedInt32(elementCount * cellShape.cornerCount);
    this.shape = cellShape;
  }

  place(node: number, x: number, y: number): void {
    this.coordinates[3 * node] = x;
    this.coordinates[3 * node + 1] = y;
  }

  beginCells(): void {
    this.begin(this.cellShape, this.name);
  }

  /** Returns the physical tag of the boundary. */
  beginBoundary(shape: Shape, side: string): number {
    this.begin(shape, this.name === undefined ? side : `${this.name} ${side}`);
    return this.tag;
  }

  /** Adds an element whose corners are the node `base` plus each of the steps. */
  add(base: number, steps: readonly number[]): void {
    const { nodes } = this;
    const element = this.count++;
    const first = this.nodeStart[element];
    for (let k = 0; k < steps.length; k++) nodes[first + k] = base + steps[k];
    this.nodeStart[element + 1] = first + steps.length;
    this.type[element] = this.shape.type;
    this.group[element] = this.tag;
  }

  /** Adds `count` such elements, each `stride` nodes on from the last. */
  addRow(base: number, stride: number, count: number, steps: Int32Array): void {
    const { nodes, nodeStart } = this;
    const first = this.count;
    this.count += count;
    this.type.fill(this.shape.type, first, this.count);
    this.group.fill(this.tag, first, this.count);
    for (let element = first, at = nodeStart[first], node = base; element < first + count; node += stride) {
      for (let k = 0; k < steps.length; k++) nodes[at++] = node + steps[k];
      nodeStart[++element] = at;
    }
  }

  finish(): MshMesh {
    const { coordinates, type, group, nodeStart, physicalNames, count } = this;
    const nodes = this.nodes.subarray(0, nodeStart[count]);
    const elements = { type, tag: countFromOne(count), group, nodeStart, nodes };
    return { nodeTags: countFromOne(coordinates.length / 3), coordinates, elements, physicalNames };
  }

  private begin(shape: Shape, name: string | undefined): void {
    this.shape = shape;
    this.tag = name === undefined ? 0 : this.physicalNames.length + 1;
    if (name !== undefined) this.physicalNames.push({ dimension: shape.dimension, tag: this.tag, name: `<${name}>` });
  }
}

function countFromOne(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let k = 0; k < length; k++) numbers[k] = k + 1;
  return numbers;
}

/** The k-th of n + 1 evenly spaced values. The ends are exact. */
export function between(low: number, high: number, k: number, n: number): number {
  return k === n ? high : low + ((high - low) * k) / n;
}
