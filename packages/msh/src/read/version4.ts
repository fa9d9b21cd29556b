import type { ElementType } from "../element-types.js";
import { type Cursor, readCount } from "./cursor.js";
import { type ElementList, readElementType } from "./element-list.js";
import type { Entities } from "./entities.js";
import type { NodeList } from "./node-list.js";

export function readNodes4(cursor: Cursor, version: number, nodes: NodeList): void {
  const { blockCount, total } = readTotals(cursor, version, "nodes", 4);
  nodes.reserve(total);
  let found = 0;
  for (let block = 0; block < blockCount; block++) {
    const { dimension } = readEntity(cursor, version);
    const parameterCount = cursor.int("0 or 1, for parametric coordinates") === 0 ? 0 : dimension;
    const count = readCount(cursor, "a block's number of nodes", 4);
    nodes.reserve(count);
    if (version > 4) for (let k = 0; k < count; k++) nodes.setTag(cursor, cursor.size("a node's number"), k);
    for (let k = 0; k < count; k++) {
      if (version === 4) nodes.setTag(cursor, cursor.int("a node's number"));
      nodes.readPosition(cursor);
      for (let p = 0; p < parameterCount; p++) cursor.real("a parametric coordinate");
    }
    found += count;
  }
  checkTotal(cursor, "nodes", total, found);
}

export function readElements4(cursor: Cursor, version: number, entities: Entities, elements: ElementList): void {
  const { blockCount, total } = readTotals(cursor, version, "elements", 2);
  elements.reserve(total, 0);
  const wide = version > 4;
  let found = 0;
  for (let block = 0; block < blockCount; block++) {
    const { dimension, tag } = readEntity(cursor, version);
    const kind = readElementType(cursor);
    const count = readCount(cursor, "a block's number of elements", 1 + kind.nodeCount);
    if (entities.isArtefact(dimension, tag)) {
      for (let k = count * (1 + kind.nodeCount); k > 0; k--) readTag(cursor, wide);
    } else {
      const groups = entities.groupsOf(dimension, tag);
      elements.reserve(count, kind.nodeCount);
      for (let k = 0; k < count; k++) readElement(cursor, kind, groups, wide, elements);
    }
    found += count;
  }
  checkTotal(cursor, "elements", total, found);
}

function readElement(cursor: Cursor, kind: ElementType, groups: readonly number[], wide: boolean, list: ElementList) {
  cursor.beginRow();
  list.read(cursor, kind, readTag(cursor, wide), groups.length > 0 ? groups[0] : 0, wide);
  cursor.endRow();
  for (let k = 1; k < groups.length; k++) list.repeatLast(kind, groups[k]);
}

function readTag(cursor: Cursor, wide: boolean): number {
  return wide ? cursor.size("an element's number") : cursor.int("an element's number");
}

function readTotals(cursor: Cursor, version: number, items: string, numbersEach: number) {
  const blockCount = readCount(cursor, "the number of blocks", 4);
  const total = readCount(cursor, `the number of ${items}`, numbersEach);
  if (version > 4) {
    cursor.skipSize("the lowest tag");
    cursor.skipSize("the highest tag");
  }
  return { blockCount, total };
}

/** Format 4.0 gives the tag first, 4.1 the dimension. */
function readEntity(cursor: Cursor, version: number): { dimension: number; tag: number } {
  const first = cursor.int("a block's entity");
  const second = cursor.int("a block's entity");
  const [dimension, tag] = version === 4 ? [second, first] : [first, second];
  if (dimension < 0 || dimension > 3) {
    cursor.fail({ code: "msh/range", message: `a block's entity has dimension ${dimension}` });
  }
  return { dimension, tag };
}

function checkTotal(cursor: Cursor, items: string, declared: number, found: number): void {
  if (found === declared) return;
  cursor.fail({
    code: "msh/count",
    message: `the section declares ${declared} ${items}, but its blocks hold ${found}`,
    help: "the file is damaged or was edited; save the mesh again",
  });
}
