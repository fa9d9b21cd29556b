import { elementType } from "@arbalest/msh";
import { boundaryNodeMask, type Mesh, type MeshPart } from "../mesh.js";
import { hexahedron, prism, pyramid, quadrangle, tetrahedron, triangle } from "../shapes.js";
import type { Circle, ElementSource, Midpoints } from "../source.js";
import { transformPoints } from "../topology/topology.js";

/** The point of the true shape halfway between two nodes: along an edge, or across the diagonal of a quadrangle. */
export interface Midpoint {
  readonly position: Float64Array;
  /** The weight of the conic through it: the cosine of half an arc's angle, or 1 for a parabola. */
  readonly weight: number;
}

/** Gmsh lists the nodes of these edges after the corners, and then those of the faces that have these diagonals. */
const nodeOrder = new Map([
  [triangle.type, { edges: "01 12 20", diagonals: "" }],
  [quadrangle.type, { edges: "01 12 23 30", diagonals: "" }],
  [tetrahedron.type, { edges: "01 12 20 30 32 31", diagonals: "" }],
  [hexahedron.type, { edges: "01 03 04 12 15 23 26 37 45 47 56 67", diagonals: "02 05 07 16 27 46" }],
  [prism.type, { edges: "01 02 03 12 14 25 34 35 45", diagonals: "04 05 15" }],
  [pyramid.type, { edges: "01 03 04 12 14 23 24 34", diagonals: "02" }],
]);

/** What the sources know of the true boundary, by pairs of boundary nodes. */
export class TrueMidpoints {
  private readonly byPair = new Map<number, Midpoint>();
  private readonly onBoundary: Uint8Array;

  constructor(private readonly mesh: Mesh) {
    this.onBoundary = boundaryNodeMask(mesh);
  }

  get isEmpty(): boolean {
    return this.byPair.size === 0;
  }

  between(a: number, b: number): Midpoint | undefined {
    return this.byPair.get(this.key(a, b));
  }

  addSource(source: ElementSource, { origin }: MeshPart): void {
    if (!origin) return;
    if (source.midpoints) this.addListed(source, origin.node, source.midpoints);
    const { type, group } = source.msh.elements;
    for (let listing = 0; listing < type.length; listing++) {
      if (origin.elementCell[listing] < 0) continue;
      const circle =
        origin.elementFace[listing] < 0 ? undefined : source.circles?.find((each) => each.group === group[listing]);
      if (circle) this.addArc(source, origin.node, listing, circle);
      else if (elementType(type[listing])?.order !== 1) this.addHighOrderElement(source, origin.node, listing);
    }
  }

  private addListed(source: ElementSource, nodeNumbers: Int32Array, { nodes, position, weight }: Midpoints): void {
    const placed = position.slice();
    transformPoints(placed, source);
    for (let k = 0; k < weight.length; k++) {
      const key = this.key(nodeNumbers[nodes[2 * k]], nodeNumbers[nodes[2 * k + 1]]);
      this.byPair.set(key, { position: placed.subarray(3 * k, 3 * k + 3), weight: weight[k] });
    }
  }

  private addArc(source: ElementSource, nodeNumbers: Int32Array, listing: number, { x, y, radius }: Circle): void {
    const { coordinates, elements } = source.msh;
    const [a, b] = elements.nodes.subarray(elements.nodeStart[listing]);
    const [dx, dy] = [x, y].map(
      (centre, axis) => 0.5 * (coordinates[3 * a + axis] + coordinates[3 * b + axis]) - centre,
    );
    const weight = Math.hypot(dx, dy) / radius;
    const position = Float64Array.of(x + dx / weight, y + dy / weight, coordinates[3 * a + 2]);
    transformPoints(position, source);
    this.byPair.set(this.key(nodeNumbers[a], nodeNumbers[b]), { position, weight });
  }

  private addHighOrderElement(source: ElementSource, nodeNumbers: Int32Array, listing: number): void {
    const { coordinates, elements } = source.msh;
    const { linearType = 0, order = 1, cornerCount = 0, nodeCount = 0 } = elementType(elements.type[listing]) ?? {};
    const { edges = "", diagonals = "" } = nodeOrder.get(linearType) ?? {};
    const nodes = elements.nodes.subarray(elements.nodeStart[listing]);
    // Each pair of corners takes three characters.
    const pairs = order === 2 ? `${edges} ${diagonals}`.trim() : edges;
    for (let at = 0, inner = cornerCount; at < pairs.length && inner < nodeCount; at += 3, inner += order - 1) {
      const [a, b] = [nodes[Number(pairs[at])], nodes[Number(pairs[at + 1])]];
      if (!this.onBoundary[nodeNumbers[a]] || !this.onBoundary[nodeNumbers[b]]) continue;
      const position = interpolateHalfway(coordinates, [a, ...nodes.subarray(inner, inner + order - 1), b]);
      transformPoints(position, source);
      this.byPair.set(this.key(nodeNumbers[a], nodeNumbers[b]), { position, weight: 1 });
    }
  }

  private key(a: number, b: number): number {
    return Math.min(a, b) * this.mesh.nodeCount + Math.max(a, b);
  }
}

/** Lagrange interpolation to the middle of a row of evenly spaced nodes. */
function interpolateHalfway(coordinates: Float64Array, row: readonly number[]): Float64Array {
  const position = new Float64Array(3);
  const middle = (row.length - 1) / 2;
  for (const [j, node] of row.entries()) {
    const weight = row.reduce((product, _, k) => (k === j ? product : (product * (middle - k)) / (j - k)), 1);
    for (let axis = 0; axis < 3; axis++) position[axis] += weight * coordinates[3 * node + axis];
  }
  return position;
}
