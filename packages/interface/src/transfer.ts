import type { Mesh, Stencil } from "@arbalest/mesh";
import { sharedFloat64, sharedInt32 } from "@arbalest/threads";
import type { Contact } from "./contacts.js";
import { surfaceSlopes } from "./surface-slopes.js";
import { addMultiple, dot, subtract, type Vector, zero } from "./vectors.js";

export interface TransferOptions {
  /**
   * A `value` is averaged over each receiving face, so a uniform one stays as it is. A `flux` per unit area is shared
   * out from each giving face, so its integral does. The two differ only where surfaces are curved or partly bare.
   */
  readonly kind: "value" | "flux";
  /** On a body of revolution, the axis (from 0) of the radius: areas are then those of rings. */
  readonly radial?: number;
}

/** A contact, seen in one direction. */
interface Passage {
  readonly giver: number;
  readonly receiver: number;
  readonly area: number;
  /** From the giver's centre. */
  readonly offset: Vector;
}

/**
 * Weights that bring face values across contacts, in both directions: a row for each face of the mesh. The giving
 * side is taken to vary linearly within each face, which makes the transfer second-order accurate.
 */
export function transferStencil(mesh: Mesh, contacts: readonly Contact[], { kind, radial }: TransferOptions): Stencil {
  const radius = (face: number, offset = zero): number =>
    radial === undefined ? 1 : mesh.faceX[3 * face + radial] + offset[radial];
  const areaOf = (face: number): number => mesh.faceArea[face] * radius(face);
  const passages = contacts.flatMap(({ faces, area, offsets }) =>
    [0, 1].map((k): Passage => {
      const offset = offsets[k];
      return { giver: faces[k], receiver: faces[1 - k], area: area * radius(faces[k], offset), offset };
    }),
  );
  const slopes = surfaceSlopes(mesh, [...new Set(passages.map(({ giver }) => giver))]);
  const rows = new Map<number, Map<number, number>>();
  const add = ({ giver, receiver }: Passage, weight: number, offset: Vector): void => {
    const row = rows.get(receiver) ?? new Map<number, number>();
    rows.set(receiver, row);
    row.set(giver, (row.get(giver) ?? 0) + weight);
    for (const { neighbour, weight: gradient } of slopes.get(giver) ?? []) {
      const change = weight * dot(gradient, offset);
      if (change === 0) continue;
      row.set(neighbour, (row.get(neighbour) ?? 0) + change);
      row.set(giver, (row.get(giver) ?? 0) - change);
    }
  };

  for (const group of groupsOf(passages, kind === "value" ? "receiver" : "giver")) {
    const total = group.reduce((sum, { area }) => sum + area, 0);
    // Measured from the centre of what is shared out, the linear part adds nothing to the total.
    const centre = group.reduce((sum, { area, offset }) => addMultiple(sum, area / total, offset), zero);
    for (const passage of group) {
      const { giver, receiver, area, offset } = passage;
      if (kind === "value") add(passage, area / total, offset);
      else add(passage, ((area / total) * areaOf(giver)) / areaOf(receiver), subtract(offset, centre));
    }
  }
  return stencilOf(rows, mesh.faceCount);
}

function groupsOf(passages: readonly Passage[], by: "giver" | "receiver"): Iterable<Passage[]> {
  const groups = new Map<number, Passage[]>();
  for (const passage of passages) {
    const group = groups.get(passage[by]);
    if (group) group.push(passage);
    else groups.set(passage[by], [passage]);
  }
  return groups.values();
}

function stencilOf(rows: ReadonlyMap<number, ReadonlyMap<number, number>>, faceCount: number): Stencil {
  const rowStart = sharedInt32(faceCount + 1);
  for (let face = 0; face < faceCount; face++) rowStart[face + 1] = rowStart[face] + (rows.get(face)?.size ?? 0);
  const index = sharedInt32(rowStart[faceCount]);
  const weight = sharedFloat64(index.length);
  for (const [face, row] of rows) {
    index.set([...row.keys()], rowStart[face]);
    weight.set([...row.values()], rowStart[face]);
  }
  return { rowStart, index, weight };
}
