import type { MshElements, MshFile, PhysicalName } from "../msh-file.js";
import type { TagIndex } from "../tag-index.js";
import { readCount, TextCursor } from "./cursor.js";
import { isDataKind, readDataBlock } from "./data-block.js";
import { ElementList } from "./element-list.js";
import { Entities } from "./entities.js";
import { afterHeader, type Format, openSection, readFormat } from "./format.js";
import { NodeList } from "./node-list.js";
import { readPeriodic } from "./periodic.js";
import { findSections } from "./sections.js";
import { type Section, Source } from "./source.js";
import { readBinaryElements2, readNodes2, readTextElements2 } from "./version2.js";
import { readElements4, readNodes4 } from "./version4.js";

const MESH_SECTION = /^(MeshFormat|PhysicalNames|(Partitioned)?Entities|(Parametric)?Nodes|(Ghost)?Elements|Periodic)$/;

/**
 * Reads a Gmsh file of format 2.0 to 2.2, 4.0 or 4.1, ASCII or binary. Sections may come in any order.
 * The data blocks and other sections of the result refer to `bytes`, which must not change while they are in use.
 * @param fileName for messages
 * @throws ArbalestError naming the line at fault
 */
export function readMsh(bytes: Uint8Array, fileName = "<msh>"): MshFile {
  const source = new Source(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength), fileName);
  const sections = findSections(source);
  const format = readFormat(source, sections);
  const named = (...names: string[]) => sections.filter(({ name }) => names.includes(name));

  const nodeSections = named("Nodes", "ParametricNodes");
  const nodes = new NodeList();
  for (const section of nodeSections) readNodes(source, section, format, nodes);
  const nodeIndex = nodes.close((tag) =>
    source.fail(nodeSections[0].start - 1, {
      code: "msh/repeated-node",
      message: `node ${tag} is listed twice, at different places`,
      help: "give each mesh a file of its own, or merge them in Gmsh",
    }),
  );
  const entities = readEntities(source, named("Entities", "PartitionedEntities"), format);
  return {
    version: format.version.toFixed(1),
    binary: format.binary !== undefined,
    nodeTags: nodes.tags,
    coordinates: nodes.coordinates,
    elements: readElements(source, named("Elements"), format, entities, nodeIndex),
    physicalNames: named("PhysicalNames").flatMap((section) => readPhysicalNames(new TextCursor(source, section))),
    periodic: named("Periodic").flatMap((section) => readPeriodic(source, section, format)),
    data: sections.flatMap((section) =>
      isDataKind(section.name) ? [readDataBlock(source, section, format, section.name)] : [],
    ),
    otherSections: sections
      .filter(({ name }) => !MESH_SECTION.test(name) && !isDataKind(name))
      .map(({ name, start, end }) => ({ name, body: source.bytes.subarray(start, end) })),
  };
}

function readNodes(source: Source, section: Section, format: Format, nodes: NodeList): void {
  if (format.version >= 4) {
    const cursor = openSection(source, section, format);
    readNodes4(cursor, format.version, nodes);
    cursor.finish();
    return;
  }
  const header = new TextCursor(source, section);
  const count = readCount(header, "the number of nodes", 4);
  const cursor = afterHeader(source, section, format, header);
  readNodes2(cursor, count, section.name === "ParametricNodes", nodes);
  cursor.finish();
}

function readEntities(source: Source, sections: readonly Section[], format: Format): Entities {
  const entities = new Entities(format.version);
  for (const section of format.version >= 4 ? sections : []) {
    const cursor = openSection(source, section, format);
    if (section.name === "Entities") entities.read(cursor);
    else entities.readPartitioned(cursor);
    cursor.finish();
  }
  return entities;
}

function readElements(
  source: Source,
  sections: readonly Section[],
  format: Format,
  entities: Entities,
  nodeIndex: TagIndex,
): MshElements {
  const elements = new ElementList(nodeIndex);
  for (const section of sections) {
    if (format.version >= 4) {
      const cursor = openSection(source, section, format);
      readElements4(cursor, format.version, entities, elements);
      cursor.finish();
    } else {
      const header = new TextCursor(source, section);
      const count = readCount(header, "the number of elements", 4);
      const cursor = afterHeader(source, section, format, header);
      (format.binary ? readBinaryElements2 : readTextElements2)(cursor, count, elements);
      cursor.finish();
    }
  }
  return elements.close();
}

function readPhysicalNames(cursor: TextCursor): PhysicalName[] {
  const names = Array.from({ length: readCount(cursor, "the number of names", 3) }, () => {
    cursor.beginRow();
    const dimension = cursor.size("a group's dimension");
    const tag = Math.abs(cursor.int("a group's number"));
    const name = cursor.text("a group's name");
    cursor.endRow();
    return { dimension, tag, name };
  });
  cursor.finish();
  return names;
}
