import { type ByteSink, ByteWriter } from "@arbalest/ascii";
import type { MshDataKind, MshDataRows, MshMesh } from "../msh-file.js";
import { writeMesh2 } from "./version2.js";
import { writeMesh4 } from "./version4.js";

export interface MshData {
  readonly kind: MshDataKind;
  readonly name: string;
  readonly time?: number;
  readonly step: number;
  readonly componentCount: number;
  readonly rows: MshDataRows;
}

/** A section of the caller's own. `write` gives the lines between its markers. */
export interface MshExtraSection {
  readonly section: string;
  write(out: ByteWriter): void;
}

export interface MshContent {
  /** 2.2 unless given. */
  readonly version?: "2.2" | "4.1";
  /** The significant digits of reals; without it they read back exactly. */
  readonly digits?: number;
  readonly before?: Iterable<MshExtraSection>;
  readonly mesh?: MshMesh;
  /** Taken one at a time, so a generator need not hold every block at once. */
  readonly after?: Iterable<MshData | MshExtraSection>;
}

/** Writes an ASCII Gmsh file. The listings of an element in several groups must follow one another. */
export function writeMsh(sink: ByteSink, content: MshContent): void {
  const { version = "2.2", mesh } = content;
  const out = new ByteWriter(sink, content.digits);
  out.lines("$MeshFormat", `${version} 0 8`, "$EndMeshFormat");
  for (const extra of content.before ?? []) writeExtra(out, extra);
  if (mesh) {
    if (mesh.physicalNames.length > 0) writeNames(out, mesh);
    (version === "2.2" ? writeMesh2 : writeMesh4)(out, mesh);
  }
  for (const item of content.after ?? []) {
    if ("section" in item) writeExtra(out, item);
    else writeData(out, item);
  }
  out.flush();
}

function quoted(name: string): string {
  return `"${name.replace(/[\r\n]/g, " ")}"`;
}

function writeExtra(out: ByteWriter, extra: MshExtraSection): void {
  out.lines(`$${extra.section}`);
  extra.write(out);
  out.lines(`$End${extra.section}`);
}

function writeNames(out: ByteWriter, { physicalNames }: MshMesh): void {
  out.lines("$PhysicalNames", physicalNames.length);
  for (const { dimension, tag, name } of physicalNames) out.lines(`${dimension} ${tag} ${quoted(name)}`);
  out.lines("$EndPhysicalNames");
}

function writeData(out: ByteWriter, { kind, name, time, step, componentCount, rows }: MshData): void {
  const realTags = time === undefined ? [0] : [1, time];
  out.lines(`$${kind}`, 1, quoted(name), ...realTags, 3, step, componentCount, rows.tag.length);
  const valuesPerNode = kind === "ElementNodeData" ? componentCount : 0;
  for (let row = 0; row < rows.tag.length; row++) writeRow(out, rows, row, valuesPerNode);
  out.lines(`$End${kind}`);
}

function writeRow(out: ByteWriter, { tag, valueStart, values }: MshDataRows, row: number, valuesPerNode: number): void {
  const start = valueStart[row];
  const end = valueStart[row + 1];
  out.integer(tag[row]);
  if (valuesPerNode > 0) out.integer(((end - start) / valuesPerNode) | 0);
  out.realRow(values, start, end);
}
