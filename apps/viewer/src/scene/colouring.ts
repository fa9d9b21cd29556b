import { visibility } from "./build-surface.js";
import { type Range, scalarValues, valueRange } from "./scalars.js";
import type { Centring, Frame, ViewField, ViewMesh, ViewNodes } from "./view-data.js";

/** A frame, and the scalar of it that is to be drawn. */
export interface Shown {
  readonly frame: Frame;
  readonly mesh: ViewMesh;
  readonly nodes: ViewNodes;
  /** Absent for a bare mesh. */
  readonly field?: ViewField;
  readonly component: number;
  /** Blends a cell field from node to node, instead of giving each cell one colour. */
  readonly smooth: boolean;
}

export interface Colouring {
  readonly centring: Centring;
  readonly scalars: Float32Array;
  readonly range: Range;
  readonly shown: Uint8Array;
}

export function colouringOf({ frame, mesh, nodes, field, component, smooth }: Shown): Colouring {
  const centring = field?.centring ?? "cell";
  const scalars = field ? scalarValues(field, component) : new Float32Array(0);
  const shown = visibility(mesh, centring, scalars, frame.holes);
  if (centring !== "cell") return { centring, scalars, range: valueRange(scalars), shown };
  if (!smooth) return { centring, scalars, range: valueRange(scalars.subarray(0, mesh.cellDimension.length)), shown };
  const atNodes = averageToNodes(mesh, scalars, nodes.x.length / 3);
  return { centring: "node", scalars: atNodes, range: valueRange(atNodes), shown };
}

/** The mean of the cells round each node. On a boundary where the field has values, it is the mean of those alone. */
function averageToNodes(mesh: ViewMesh, values: Float32Array, nodeCount: number): Float32Array {
  const { rowStart, index } = mesh.faceNodes;
  const [inner, outer] = [0, 1].map(() => ({ sum: new Float64Array(nodeCount), count: new Int32Array(nodeCount) }));
  const spread = (to: typeof inner, face: number, value: number) => {
    for (let k = rowStart[face]; k < rowStart[face + 1] && Number.isFinite(value); k++) {
      to.sum[index[k]] += value;
      to.count[index[k]]++;
    }
  };
  // Boundary cells follow the domain's, in the order of their faces.
  let boundaryCell = mesh.cellDimension.length;
  for (let face = 0; face < mesh.faceDown.length; face++) {
    spread(inner, face, values[mesh.faceDown[face]]);
    if (mesh.faceUp[face] >= 0) spread(inner, face, values[mesh.faceUp[face]]);
    else spread(outer, face, values[boundaryCell++]);
  }
  return new Float32Array(nodeCount).map((_, node) => {
    const { sum, count } = outer.count[node] > 0 ? outer : inner;
    return sum[node] / count[node];
  });
}
