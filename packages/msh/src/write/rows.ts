import type { MshMesh } from "../msh-file.js";

/** Those of a hexahedron of order 9. */
export const MOST_NODES = 1000;

/** Puts the tags of an element's nodes into `row` at `at`, and returns where they end. */
export function putNodeTags({ elements, nodeTags }: MshMesh, element: number, row: Int32Array, at: number): number {
  const { nodeStart, nodes } = elements;
  for (let k = nodeStart[element]; k < nodeStart[element + 1]; k++) row[at++] = nodeTags[nodes[k]];
  return at;
}
