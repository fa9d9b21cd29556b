import { type Mesh, ownerCell } from "@arbalest/mesh";

/** h = ½ V^(1/D). */
export function sizeOfVolume(volume: number, dimension: number): number {
  return 0.5 * (dimension === 3 ? Math.cbrt(volume) : dimension === 2 ? Math.sqrt(volume) : volume);
}

export function cellSize(mesh: Mesh, cell: number): number {
  const owner = ownerCell(mesh, cell);
  return sizeOfVolume(mesh.cellVolume[owner], mesh.cellDimension[owner]);
}

export function faceSize(mesh: Mesh, face: number): number {
  const down = mesh.faceDown[face];
  const up = mesh.faceUp[face] < mesh.domainCellCount ? mesh.faceUp[face] : down;
  return sizeOfVolume(0.5 * (mesh.cellVolume[down] + mesh.cellVolume[up]), mesh.cellDimension[down]);
}

/** The size at a node, from the first `count` of `cells`, which surround it. Only the highest dimension counts. */
export function nodeSize(mesh: Mesh, cells: Int32Array, count: number): number {
  let dimension = 0;
  let volume = 0;
  let members = 0;
  for (let i = 0; i < count; i++) {
    const cell = cells[i];
    if (cell >= mesh.domainCellCount || mesh.cellDimension[cell] < dimension) continue;
    if (mesh.cellDimension[cell] > dimension) volume = members = 0;
    dimension = mesh.cellDimension[cell];
    volume += mesh.cellVolume[cell];
    members++;
  }
  return members > 0 ? sizeOfVolume(volume / members, dimension) : 0;
}
