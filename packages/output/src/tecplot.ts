import { type ByteSink, ByteWriter } from "@arbalest/ascii";
import { inputError } from "@arbalest/diagnostics";
import { type MeshOutput, nodePositions, valueAt } from "./field.js";
import { listElements, selectElements } from "./listing.js";
import { POLYTOPE, Shapes } from "./shapes.js";

/** By the mesh's dimension. */
const ZONES = [
  { type: "FELINESEG", nodeCount: 2 },
  { type: "FELINESEG", nodeCount: 2 },
  { type: "FEQUADRILATERAL", nodeCount: 4 },
  { type: "FEBRICK", nodeCount: 8 },
];

/** Solids as collapsed bricks, by Gmsh's type number. Other elements repeat their last node. */
const BRICK_ORDER: Readonly<Record<number, readonly number[]>> = { 6: [0, 2, 1, 1, 3, 5, 4, 4] };

/** Writes one ASCII Tecplot zone, with a cell-centred variable for each field. Give each component as a field. */
export function writeTecplot(sink: ByteSink, output: MeshOutput & { title?: string; zone?: string }): void {
  const { mesh, listing = listElements(mesh), title = "arb", zone = "zone" } = output;
  const shapes = new Shapes(mesh, listing);
  const selected = selectElements(listing, output.only);
  if (selected.some((element) => shapes.type(element) === POLYTOPE)) {
    throw inputError({
      code: "output/tecplot-polyhedra",
      message: "a Tecplot zone of this kind cannot hold the mesh's general polygons or polyhedra",
      help: "write .vtu files instead, which Tecplot reads too",
    });
  }
  const columns = (output.fields ?? []).flatMap((field) => {
    const { centring, components, name } = field;
    if (centring === "none") return [];
    const nameOf = (c: number) => (components.length === 1 ? name : `${name} ${c + 1}`);
    return components.map((_, component) => ({ field, component, name: nameOf(component), ids: listing[centring] }));
  });
  const { type, nodeCount } = ZONES[mesh.dimension];
  const names = [1, 2, 3].map((l) => `<cellx[l=${l}]>`).concat(columns.map((column) => column.name));
  const location = columns.length > 0 ? `, VARLOCATION=([${columns.map((_, k) => k + 4)}]=CELLCENTERED)` : "";
  const sizes = `NODES = ${listing.nodeTags.length}, ELEMENTS = ${selected.length}`;
  const out = new ByteWriter(sink, output.digits);
  out.lines(
    `TITLE = ${quoted(title)}`,
    `VARIABLES = ${names.map(quoted).join(", ")}`,
    `ZONE T = ${quoted(zone)}, DATAPACKING = BLOCK, ${sizes}, ZONETYPE = ${type}${location}`,
  );
  const x = nodePositions(mesh, listing, output.transform);
  for (let axis = 0; axis < 3; axis++) writeColumn(out, x.length / 3, (node) => x[3 * node + axis]);
  for (const { field, component, ids } of columns) {
    writeColumn(out, selected.length, (k) => valueAt(field, component, ids[selected[k]]));
  }
  writeConnectivity(out, shapes, selected, nodeCount);
  out.flush();
}

function writeColumn(out: ByteWriter, length: number, value: (k: number) => number): void {
  for (let k = 0; k < length; k++) {
    out.real(value(k));
    out.endRow();
  }
}

function writeConnectivity(out: ByteWriter, shapes: Shapes, selected: Int32Array, nodesEach: number): void {
  const nodes = new Int32Array(8);
  for (const element of selected) {
    const count = shapes.putNodes(element, nodes, 0);
    const order = BRICK_ORDER[shapes.type(element)];
    for (let k = 0; k < nodesEach; k++) out.integer(nodes[order ? order[k] : Math.min(k, count - 1)] + 1);
    out.endRow();
  }
}

function quoted(text: string): string {
  return `"${text.replace(/[\r\n]/g, " ").replace(/["\\]/g, "\\$&")}"`;
}
