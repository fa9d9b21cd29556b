import type { MshDataBlock, MshDataKind, MshDataRows } from "../msh-file.js";
import { type Cursor, checkCount, readCount, TextCursor } from "./cursor.js";
import { afterHeader, type Format } from "./format.js";
import { trimmed, withRoom } from "./grow.js";
import type { Section, Source } from "./source.js";

export function isDataKind(name: string): name is MshDataKind {
  return name === "NodeData" || name === "ElementData" || name === "ElementNodeData" || name === "Data";
}

export function readDataBlock(source: Source, section: Section, format: Format, kind: MshDataKind): MshDataBlock {
  const { name, time, step, componentCount, rowCount } = readHeader(new TextCursor(source, section));
  const openRows = () => {
    const header = new TextCursor(source, section);
    readHeader(header);
    return afterHeader(source, section, format, header);
  };
  const perNode = kind === "ElementNodeData";
  return {
    kind,
    name,
    time,
    step,
    componentCount,
    readRows() {
      const cursor = openRows();
      const rows = readRows(cursor, rowCount, componentCount, perNode);
      cursor.finish();
      return rows;
    },
    locate(row) {
      if (row === undefined || format.binary) return source.locate(section.start - 1);
      const cursor = openRows();
      readRows(cursor, row, componentCount, perNode);
      cursor.beginRow();
      return source.locate(cursor.position);
    },
  };
}

function readHeader(cursor: TextCursor) {
  const list = <T>(what: string, read: () => T) =>
    Array.from({ length: readCount(cursor, `the number of ${what} tags`, 1) }, read);
  const [name = ""] = list("string", () => cursor.text("a string tag"));
  const time = list("real", () => cursor.real("a real tag")).at(0);
  const integers = list("integer", () => cursor.int("an integer tag"));
  if (integers.length < 3 || integers[1] < 1) {
    cursor.fail({
      code: "msh/data-header",
      message: `the data block "${name}" does not give its step, number of components and number of rows`,
      help: "these are its first three integer tags",
    });
  }
  const [step, componentCount, rowCount] = integers;
  return { name, time, step, componentCount, rowCount };
}

function readRows(cursor: Cursor, rowCount: number, componentCount: number, perNode: boolean): MshDataRows {
  checkCount(cursor, rowCount, "the number of rows", 1 + componentCount);
  const tag = new Int32Array(rowCount);
  const valueStart = new Int32Array(rowCount + 1);
  let values = new Float64Array(rowCount * componentCount);
  for (let row = 0; row < rowCount; row++) {
    cursor.beginRow();
    tag[row] = cursor.int("the row's element or node");
    const nodeCount = perNode ? checkCount(cursor, cursor.int("a node count"), "a node count", componentCount) : 1;
    valueStart[row + 1] = valueStart[row] + nodeCount * componentCount;
    values = withRoom(values, valueStart[row + 1]);
    for (let k = valueStart[row]; k < valueStart[row + 1]; k++) values[k] = cursor.real("a value");
    cursor.endRow();
  }
  return { tag, valueStart, values: trimmed(values, valueStart[rowCount]) };
}
