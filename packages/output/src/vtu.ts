import { type ByteSink, ByteWriter } from "@arbalest/ascii";
import { type MeshOutput, nodePositions, type OutputField, valueAt } from "./field.js";
import { listElements, selectElements } from "./listing.js";
import { isDomainCell, Shapes } from "./shapes.js";
import { faceStreamLength, putFaceStream, VTK_HIDDEN, VTK_POLYHEDRON, vtkCells } from "./vtk-cells.js";

type VtuArray = Float64Array | Int32Array | Uint8Array;

const BYTE_ORDER = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? "LittleEndian" : "BigEndian";

/**
 * Writes binary XML VTK for ParaView: the domain cells, or with `only` the faces or nodes.
 * Fields of that centring are cell data, node fields point data, and none-centred ones field data.
 * Where a field has no value it is NaN, which keeps it out of the colour scale.
 */
export function writeVtu(sink: ByteSink, output: MeshOutput): void {
  const { mesh, listing = listElements(mesh), only = "cell", fields = [], hiddenCells } = output;
  const selected = selectElements(listing, only).filter((e) => only !== "cell" || isDomainCell(mesh, listing.cell[e]));
  const ids = selected.map((element) => listing[only][element]);
  const out = new ByteWriter(sink);
  const writeFields = (centring: OutputField["centring"], elements: Int32Array) => {
    for (const field of fields.filter((candidate) => candidate.centring === centring)) {
      writeArray(out, field.name, interleave(field, elements), field.components.length);
    }
  };
  out.lines(
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<VTKFile type="UnstructuredGrid" version="1.0" byte_order="${BYTE_ORDER}" header_type="UInt64">`,
    "<UnstructuredGrid>",
    "<FieldData>",
  );
  writeFields("none", Int32Array.of(0));
  out.lines("</FieldData>", `<Piece NumberOfPoints="${listing.nodeTags.length}" NumberOfCells="${ids.length}">`);
  out.lines("<Points>");
  writeArray(out, "Points", nodePositions(mesh, listing, output.transform), 3);
  out.lines("</Points>", "<Cells>");
  writeCells(out, new Shapes(mesh, listing), selected);
  out.lines("</Cells>", "<PointData>");
  writeFields(
    "node",
    listing.nodeTags.map((_, k) => listing.firstNode + k),
  );
  out.lines("</PointData>", "<CellData>");
  if (only !== "node") writeFields(only, ids);
  if (hiddenCells && only === "cell") {
    const ghosts = Uint8Array.from(ids, (cell) => hiddenCells[cell] * VTK_HIDDEN);
    writeArray(out, "vtkGhostType", ghosts);
  }
  out.lines("</CellData>", "</Piece>", "</UnstructuredGrid>", "</VTKFile>");
  out.flush();
}

function writeCells(out: ByteWriter, shapes: Shapes, selected: Int32Array): void {
  const { type, end, nodes } = vtkCells(shapes, selected);
  if (type.includes(VTK_POLYHEDRON)) {
    // meshio reads polyhedra only in a file that has no other solids, so all solids are then written as such.
    const solids = selected.map((element) => (shapes.dimension(element) === 3 ? shapes.listing.cell[element] : -1));
    const faces = new Int32Array(
      solids.reduce((sum, cell) => sum + (cell < 0 ? 0 : faceStreamLength(shapes.mesh, cell)), 0),
    );
    let length = 0;
    const faceEnds = solids.map((cell, k) => {
      if (cell < 0) return -1;
      type[k] = VTK_POLYHEDRON;
      putFaceStream(shapes, cell, (entry) => {
        faces[length++] = entry;
      });
      return length;
    });
    writeArray(out, "faces", faces);
    writeArray(out, "faceoffsets", faceEnds);
  }
  writeArray(out, "connectivity", nodes);
  writeArray(out, "offsets", end);
  writeArray(out, "types", type);
}

function interleave(field: OutputField, elements: Int32Array): Float64Array {
  const width = field.components.length;
  const values = new Float64Array(width * elements.length);
  for (let k = 0; k < elements.length; k++) {
    for (let c = 0; c < width; c++) values[k * width + c] = valueAt(field, c, elements[k], Number.NaN);
  }
  return values;
}

function writeArray(out: ByteWriter, name: string, values: VtuArray, width = 1): void {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const shape = `${width > 1 ? `NumberOfComponents="${width}" ` : ""}NumberOfTuples="${values.length / width}"`;
  out.text(`<DataArray type="${type}" Name="${xmlText(name)}" ${shape} format="binary">`);
  // The length and the data are one base 64 stream: the 8 bytes of the length take the first of the data with them.
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const length = new Uint8Array(BigUint64Array.of(BigInt(bytes.length)).buffer);
  out.base64(Uint8Array.of(...length, ...bytes.subarray(0, 1)));
  out.base64(bytes.subarray(1));
  out.lines("</DataArray>");
}

function xmlText(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface PvdEntry {
  readonly time: number;
  /** Relative to the .pvd file. */
  readonly file: string;
}

/** Writes the index that makes a time series of .vtu files. */
export function writePvd(sink: ByteSink, entries: readonly PvdEntry[]): void {
  const out = new ByteWriter(sink);
  out.lines('<?xml version="1.0" encoding="UTF-8"?>', '<VTKFile type="Collection" version="0.1">', "<Collection>");
  for (const { time, file } of entries) out.lines(`<DataSet timestep="${time}" part="0" file="${xmlText(file)}"/>`);
  out.lines("</Collection>", "</VTKFile>");
  out.flush();
}
