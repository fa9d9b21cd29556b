import { sharedFloat64, sharedInt32, sharedUint8 } from "@arbalest/threads";
import { type Centring, elementCentres, elementCount, type Mesh, type Stencil } from "../mesh.js";
import { Image, mirrorBits } from "./image-list.js";
import { Neighbourhood } from "./neighbourhood.js";

export interface StencilOptions {
  /** Nonzero for the rows that are needed; the others are left empty. */
  readonly centres?: Uint8Array;
  /** Whether to find the offset of each entry. True unless given. */
  readonly offsets?: boolean;
}

/** Each cell itself, then the cell across each of its faces. */
export function adjacentCells(mesh: Mesh, options: StencilOptions = {}): Stencil {
  return tabulate(mesh, "cell", options, (near, cell) => near.acrossFaces(cell, true));
}

/** The cell across each face of each cell. */
export function neighbourCells(mesh: Mesh, options: StencilOptions = {}): Stencil {
  return tabulate(mesh, "cell", options, (near, cell) => near.acrossFaces(cell, false));
}

/** The down cell and the up cell of each face. */
export function faceCells(mesh: Mesh, options: StencilOptions = {}): Stencil {
  return tabulate(mesh, "face", options, (near, face) => near.besideFace(face));
}

/** The `adjacentCells` of each cell, then the others of its domain that share a node with it. */
export function cellsAroundCells(mesh: Mesh, options: StencilOptions = {}): Stencil {
  return tabulate(mesh, "cell", options, (near, cell) => near.aroundCell(cell));
}

/** The `faceCells` of each face, then the others of its domain that share a node with it. */
export function cellsAroundFaces(mesh: Mesh, options: StencilOptions = {}): Stencil {
  return tabulate(mesh, "face", options, (near, face) => near.aroundFace(face));
}

/** All cells and images that have each node as a corner. */
export function cellsAtNodes(mesh: Mesh, options: StencilOptions = {}): Stencil {
  return tabulate(mesh, "node", options, (near, node) => near.atNode(node));
}

interface Entries {
  readonly index: Int32Array;
  readonly offset?: Float64Array;
  readonly mirror?: Uint8Array;
}

function tabulate(
  mesh: Mesh,
  centring: Centring,
  { centres, offsets = true }: StencilOptions,
  list: (near: Neighbourhood, element: number) => void,
): Stencil {
  const rowCount = elementCount(mesh, centring);
  const origins = elementCentres(mesh, centring);
  const hasMirror = mesh.glue?.reflect.some((direction) => direction > 0);
  const allocate = (length: number): Entries => ({
    index: sharedInt32(length),
    offset: offsets ? sharedFloat64(3 * length) : undefined,
    mirror: hasMirror ? sharedUint8(length) : undefined,
  });
  const near = new Neighbourhood(mesh);
  const { images } = near;
  const image = new Image();
  const rowStart = sharedInt32(rowCount + 1);
  let entries = allocate(centres ? 1024 : 8 * rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    if (!centres || centres[row]) {
      list(near, row);
      if (count + images.count > entries.index.length)
        entries = copyEntries(entries, allocate(2 * (count + images.count)));
      const { index, offset, mirror } = entries;
      for (let entry = 0; entry < images.count; entry++, count++) {
        index[count] = images.read(entry, image).cell;
        if (mirror) mirror[count] = image.flags & mirrorBits;
        if (!offset) continue;
        for (let axis = 0; axis < 3; axis++) {
          offset[3 * count + axis] = image.place(mesh.cellX[3 * image.cell + axis], axis) - origins[3 * row + axis];
        }
      }
    }
    rowStart[row + 1] = count;
  }
  const { index, offset, mirror } = entries;
  return {
    rowStart,
    index: index.subarray(0, count),
    offset: offset?.subarray(0, 3 * count),
    mirror: mirror?.subarray(0, count),
  };
}

function copyEntries(from: Entries, to: Entries): Entries {
  to.index.set(from.index);
  if (from.offset) to.offset?.set(from.offset);
  if (from.mirror) to.mirror?.set(from.mirror);
  return to;
}
