import type { MapSource, StencilFamily, StencilSource } from "@arbalest/compiler";
import type { Kernels } from "@arbalest/kernels";
import type { Centring, Mesh, Stencil } from "@arbalest/mesh";
import {
  adjacentCells,
  cellsAroundCells,
  cellsAroundFaces,
  cellsAtNodes,
  faceCells,
  neighbourCells,
  ownerCell,
} from "@arbalest/mesh";
import { sharedInt32 } from "@arbalest/threads";

/** Lists of cells, with images across glue, and the centring of the elements that they surround. */
const NEIGHBOURHOODS = {
  adjacentCells: ["cell", adjacentCells],
  neighbourCells: ["cell", neighbourCells],
  cellsAroundCells: ["cell", cellsAroundCells],
  faceCells: ["face", faceCells],
  cellsAroundFaces: ["face", cellsAroundFaces],
  cellsAtNodes: ["node", cellsAtNodes],
} as const;
export type Neighbourhood = keyof typeof NEIGHBOURHOODS;

/** The centring of the members of a kernel. */
export function kernelMembers(centring: Centring, l: number): Centring {
  if (centring !== "cell") return "cell";
  return l === 0 ? "face" : l === 4 ? "node" : "cell";
}

export function filledMap(count: number, targetOf: (element: number) => number): Int32Array {
  const map = sharedInt32(count);
  for (let element = 0; element < count; element++) map[element] = targetOf(element);
  return map;
}

/** A stencil that is always built whole. */
export function wholeStencil(key: string, from: Centring, to: Centring, build: () => Stencil): StencilSource {
  return { family: { key, complete: true, build: (requests) => requests.map(build) }, variant: "", from, to };
}

/** The maps and stencils that lead from one element to others. Each is built only if a formula uses it. */
export class Connections {
  readonly down: MapSource;
  readonly up: MapSource;
  /** From a glued face to its partner, and from any other to itself. */
  readonly partner: MapSource;
  /** From a boundary cell to the domain cell behind it, and from any other to itself. */
  readonly owner: MapSource;
  readonly cellFaces: StencilSource;
  readonly cellNodes: StencilSource;
  readonly faceNodes: StencilSource;

  constructor(
    private readonly mesh: Mesh,
    private readonly kernels: () => Kernels,
  ) {
    const partnerOf = (face: number): number =>
      mesh.glue && mesh.glue.partner[face] >= 0 ? mesh.glue.partner[face] : face;
    const owners = (): Int32Array => filledMap(mesh.cellCount, (cell) => ownerCell(mesh, cell));
    this.down = { key: "down", from: "face", to: "cell", build: () => mesh.faceDown };
    this.up = { key: "up", from: "face", to: "cell", build: () => mesh.faceUp };
    this.partner = { key: "partner", from: "face", to: "face", build: () => filledMap(mesh.faceCount, partnerOf) };
    this.owner = { key: "owner", from: "cell", to: "cell", build: owners };
    this.cellFaces = wholeStencil("cellFaces", "cell", "face", () => mesh.cellFaces);
    this.cellNodes = wholeStencil("cellNodes", "cell", "node", () => mesh.cellNodes);
    this.faceNodes = wholeStencil("faceNodes", "face", "node", () => mesh.faceNodes);
  }

  /** Offsets take six times the memory of the list itself, so they are built only on request. */
  neighbourhood(name: Neighbourhood, offsets = false): StencilSource {
    const [from, build] = NEIGHBOURHOODS[name];
    const family: StencilFamily = {
      key: name,
      build: (requests) =>
        requests.map(({ variant, centres }) => build(this.mesh, { centres, offsets: variant !== "" })),
    };
    return { family, variant: offsets ? "offsets" : "", from, to: "cell" };
  }

  /** Kernel l of each element: 0 averages, and the others differentiate, but for a cell's 4, which averages nodes. */
  kernel(centring: Centring, l: number): StencilSource {
    const family: StencilFamily = {
      key: `${centring} kernels`,
      build: (requests) =>
        this.kernels().build(
          centring,
          requests.map(({ variant, centres }) => ({ l: Number(variant), centres })),
        ),
    };
    return { family, variant: String(l), from: centring, to: kernelMembers(centring, l) };
  }
}
