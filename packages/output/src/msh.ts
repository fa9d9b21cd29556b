import type { ByteSink } from "@arbalest/ascii";
import { type MshData, type MshExtraSection, type MshMesh, writeMsh } from "@arbalest/msh";
import { type MeshOutput, nodePositions, type OutputField, type OutputGroup } from "./field.js";
import { type FieldRows, fieldRows } from "./field-rows.js";
import { type Listing, listElements, selectElements } from "./listing.js";
import { elementLines, groupLines } from "./msh-mesh.js";
import { nodeValueRows, type Reconstruction } from "./node-values.js";
import { Shapes } from "./shapes.js";

export interface MshField extends OutputField {
  /** Writes a cell field as ElementNodeData, which Gmsh draws smoothly. */
  readonly reconstruction?: Reconstruction;
  /** Puts sections of the caller's own round the field's block. `rows` are its values before any reconstruction. */
  readonly surround?: (block: MshData, rows: FieldRows) => Iterable<MshData | MshExtraSection>;
}

export interface MshOutput extends MeshOutput<MshField> {
  /** Absent: the mesh's own. A listing with groups of its own keeps those. */
  readonly groups?: readonly OutputGroup[];
  /** Leaves out the names, nodes and elements. */
  readonly withoutMesh?: boolean;
  readonly step?: number;
  readonly version?: "2.2" | "4.1";
  readonly before?: Iterable<MshExtraSection>;
  readonly after?: Iterable<MshExtraSection>;
}

/**
 * Writes a mesh and its fields as an ASCII Gmsh file. A polygon or polyhedron with no Gmsh type has data but no
 * line.
 */
export function writeFieldMsh(sink: ByteSink, output: MshOutput): void {
  const { version, digits, before, listing = listElements(output.mesh) } = output;
  const mesh = output.withoutMesh ? undefined : toMshMesh(output, listing);
  writeMsh(sink, { version, digits, before, mesh, after: blocks(output, listing) });
}

function toMshMesh({ mesh, groups = mesh.groups, only, transform }: MshOutput, listing: Listing): MshMesh {
  const shapes = new Shapes(mesh, listing);
  const lines = listing.ownGroups ?? groupLines(shapes, groups);
  return {
    nodeTags: listing.nodeTags,
    coordinates: nodePositions(mesh, listing, transform),
    elements: elementLines(shapes, selectElements(listing, only), lines),
    physicalNames: lines.names,
  };
}

function* blocks(output: MshOutput, listing: Listing): Iterable<MshData | MshExtraSection> {
  for (const field of output.fields ?? []) {
    const rows = fieldRows(listing, field);
    const header = { name: field.name, step: output.step ?? 0, componentCount: field.components.length };
    const block: MshData =
      field.centring === "cell" && field.reconstruction
        ? { ...header, kind: "ElementNodeData", rows: nodeValueRows(output.mesh, field, rows, field.reconstruction) }
        : { ...header, kind: field.centring === "none" ? "Data" : "ElementData", rows };
    yield* field.surround?.(block, rows) ?? [block];
  }
  yield* output.after ?? [];
}
