import { type ByteSink, ByteWriter } from "@arbalest/ascii";
import { type MeshOutput, nodePositions, type OutputField, valueAt } from "./field.js";
import { listElements, selectElements } from "./listing.js";
import { Shapes } from "./shapes.js";
import { faceStreamLength, putFaceStream, VTK_HIDDEN, VTK_POLYHEDRON, vtkCells } from "./vtk-cells.js";

/** Writes legacy ASCII VTK. Every element has a value of every field: 0 where the field has none. */
export function writeVtk(sink: ByteSink, output: MeshOutput): void {
  const { mesh, listing = listElements(mesh), hiddenCells } = output;
  const selected = selectElements(listing, output.only);
  const out = new ByteWriter(sink, output.digits);
  out.lines("# vtk DataFile Version 3.0", "", "ASCII", "DATASET UNSTRUCTURED_GRID");
  out.lines(`POINTS ${listing.nodeTags.length} double`);
  const x = nodePositions(mesh, listing, output.transform);
  for (let k = 0; k < x.length; k++) {
    out.real(x[k]);
    if (k % 3 === 2) out.endRow();
  }
  writeCells(out, new Shapes(mesh, listing), selected);

  out.lines(`CELL_DATA ${selected.length}`);
  for (const field of output.fields ?? []) {
    if (field.centring !== "none") writeField(out, field, listing[field.centring], selected);
  }
  if (hiddenCells) {
    out.lines("SCALARS vtkGhostType unsigned_char", "LOOKUP_TABLE default");
    for (const element of selected) {
      out.integer(hiddenCells[listing.cell[element]] === 1 ? VTK_HIDDEN : 0);
      out.endRow();
    }
  }
  out.flush();
}

function writeCells(out: ByteWriter, shapes: Shapes, selected: Int32Array): void {
  const { type, end, nodes } = vtkCells(shapes, selected);
  const start = (k: number) => (k === 0 ? 0 : end[k - 1]);
  const cellOf = (k: number) => shapes.listing.cell[selected[k]];
  const lengths = end.map((_, k) =>
    type[k] === VTK_POLYHEDRON ? faceStreamLength(shapes.mesh, cellOf(k)) : end[k] - start(k),
  );
  out.lines(`CELLS ${type.length} ${lengths.reduce((sum, length) => sum + 1 + length, 0)}`);
  const put = (entry: number) => out.integer(entry);
  for (let k = 0; k < type.length; k++) {
    put(lengths[k]);
    if (type[k] === VTK_POLYHEDRON) putFaceStream(shapes, cellOf(k), put);
    else for (let n = start(k); n < end[k]; n++) put(nodes[n]);
    out.endRow();
  }
  out.lines(`CELL_TYPES ${type.length}`);
  for (let k = 0; k < type.length; k++) {
    put(type[k]);
    out.endRow();
  }
}

function writeField(out: ByteWriter, field: OutputField, ids: Int32Array, selected: Int32Array): void {
  // VTK's reader takes a per cent sign for the start of an escape.
  const name = field.name.replace(/\s/g, "_").replaceAll("%", "%25");
  const width = field.components.length;
  if (width === 1) out.lines(`SCALARS ${name} double`, "LOOKUP_TABLE default");
  else out.lines(`${width === 3 ? "VECTORS" : "TENSORS"} ${name} double`);
  for (let k = 0; k < selected.length; k++) {
    for (let c = 0; c < width; c++) out.real(valueAt(field, c, ids[selected[k]]));
    out.endRow();
  }
}
