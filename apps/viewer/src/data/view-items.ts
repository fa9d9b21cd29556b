import { type Centring, elementCentres, type Mesh, type MeshPart, ownerCell } from "@arbalest/mesh";
import type { SavedField } from "@arbalest/results";
import type { Profile, ViewField, ViewMesh, ViewNodes } from "../scene/view-data.js";

export function viewMesh(mesh: Mesh): ViewMesh {
  const { dimension, domainCellCount, faceNodes, faceDown } = mesh;
  const cellDimension = mesh.cellDimension.slice(0, domainCellCount);
  const rowStart = new Int32Array(domainCellCount + 1);
  const index: number[] = [];
  for (let cell = 0; cell < domainCellCount; cell++) {
    const end = cellDimension[cell] < 3 ? mesh.cellNodes.rowStart[cell + 1] : 0;
    for (let k = mesh.cellNodes.rowStart[cell]; k < end; k++) index.push(mesh.cellNodes.index[k]);
    rowStart[cell + 1] = index.length;
  }
  return {
    dimension,
    cellDimension,
    cellNodes: { rowStart, index: Int32Array.from(index) },
    faceNodes: { rowStart: faceNodes.rowStart, index: faceNodes.index },
    faceDown,
    faceUp: mesh.faceUp.map((cell) => (cell < domainCellCount ? cell : -1)),
  };
}

export function viewNodes(mesh: Mesh): ViewNodes {
  const { nodeX } = mesh;
  const extents = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let k = axis; k < nodeX.length; k += 3) [low, high] = [Math.min(low, nodeX[k]), Math.max(high, nodeX[k])];
    return { low, size: high - low };
  });
  const size = Math.max(...extents.map((extent) => extent.size));
  // The origin moves only for a mesh that is far from it, and then in round steps, so that a moving mesh keeps it.
  const step = 10 ** Math.ceil(Math.log10(100 * size));
  const origin = extents.map(({ low }) => step * Math.round(low / step));
  const x = new Float32Array(nodeX.length).map((_, k) => nodeX[k] - origin[k % 3]);
  if (mesh.dimension > 1) return { origin, x };
  const axis = extents.findIndex((extent) => extent.size === size);
  const along = (centring: Centring) => mesh.parts.map((part) => profile(mesh, part, centring, axis));
  return { origin, x, profiles: { axis, cell: along("cell"), face: along("face"), node: along("node") } };
}

function profile(mesh: Mesh, part: MeshPart, centring: Centring, axis: number): Profile {
  const centres = elementCentres(mesh, centring);
  const [first, count] = {
    cell: [part.firstCell, part.domainCellCount],
    face: [part.firstFace, part.faceCount],
    node: [part.firstNode, part.nodeCount],
  }[centring];
  const element = Int32Array.from({ length: centres.length / 3 }, (_, k) => k)
    .filter((k) => {
      const owner = centring === "cell" ? ownerCell(mesh, k) : k;
      return owner >= first && owner < first + count;
    })
    .sort((a, b) => centres[3 * a + axis] - centres[3 * b + axis]);
  return { element, position: Float64Array.from(element, (k) => centres[3 * k + axis]) };
}

/** The fields on the mesh, unknowns first. Old time levels come last, and holes have no values. */
export function viewFields(fields: readonly SavedField[], holes?: Uint8Array): ViewField[] {
  const rank = ({ name, type }: SavedField) => (/[[,]r=\d+\]>$/.test(name) ? 2 : type === "unknown" ? 0 : 1);
  return fields
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap(({ name, units, centring, components }) => {
      if (centring === "none") return [];
      const isNeeded = (values: Float64Array, c: number) => c === 0 || values.some(Boolean);
      const single = components.map((values, c) => new Float32Array(isNeeded(values, c) ? values : []));
      if (holes && centring === "cell") for (const values of single) blank(values, holes);
      return [{ name, units, centring, components: single }];
    });
}

function blank(values: Float32Array, holes: Uint8Array): void {
  for (let cell = 0; cell < values.length; cell++) if (holes[cell] === 1) values[cell] = Number.NaN;
}
