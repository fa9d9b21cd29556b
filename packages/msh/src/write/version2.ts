import type { ByteWriter } from "@arbalest/ascii";
import type { MshMesh } from "../msh-file.js";
import { MOST_NODES, putNodeTags } from "./rows.js";

export function writeMesh2(out: ByteWriter, mesh: MshMesh): void {
  const { nodeTags, coordinates, elements } = mesh;
  out.lines("$Nodes", nodeTags.length);
  for (let node = 0; node < nodeTags.length; node++) {
    out.integer(nodeTags[node]);
    out.realRow(coordinates, 3 * node, 3 * node + 3);
  }
  out.lines("$EndNodes", "$Elements", elements.tag.length);
  const row = new Int32Array(5 + MOST_NODES);
  for (let element = 0; element < elements.tag.length; element++) out.integerRow(row, putElement(mesh, element, row));
  out.lines("$EndElements");
}

/** Gmsh gives groups to entities, not to elements, so each element is made an entity of its own. */
function putElement(mesh: MshMesh, element: number, row: Int32Array): number {
  const { tag, type, group } = mesh.elements;
  row[0] = tag[element];
  row[1] = type[element];
  row[2] = 2;
  row[3] = group[element];
  row[4] = tag[element];
  return putNodeTags(mesh, element, row, 5);
}
