import type { ElementType } from "../element-types.js";
import { type Cursor, checkCount } from "./cursor.js";
import { type ElementList, readElementType } from "./element-list.js";
import type { NodeList } from "./node-list.js";

const MOST_CORNERS = 8;

/** Rows of `tag x y z`. In $ParametricNodes each goes on with its entity's dimension and tag, and its place there. */
export function readNodes2(cursor: Cursor, count: number, parametric: boolean, nodes: NodeList): void {
  nodes.reserve(count);
  for (let k = 0; k < count; k++) readNode(cursor, parametric, nodes);
}

function readNode(cursor: Cursor, parametric: boolean, nodes: NodeList): void {
  cursor.beginRow();
  nodes.setTag(cursor, cursor.int("a node's number"));
  nodes.readPosition(cursor);
  if (parametric) {
    const dimension = cursor.int("an entity's dimension");
    cursor.int("an entity's tag");
    for (let k = 0; k < dimension % 3; k++) cursor.real("a parametric coordinate");
  }
  cursor.endRow();
}

/** Rows of `tag type tagCount tags… nodes…`. */
export function readTextElements2(cursor: Cursor, count: number, elements: ElementList): void {
  elements.reserve(count, MOST_CORNERS);
  for (let k = 0; k < count; k++) readTextElement(cursor, elements);
}

function readTextElement(cursor: Cursor, elements: ElementList): void {
  cursor.beginRow();
  const tag = cursor.int("an element's number");
  const kind = readElementType(cursor);
  readTagsAndNodes(cursor, kind, tag, cursor.size("the number of tags"), elements);
  cursor.endRow();
}

/** Runs of elements of one type, each after a header of `type count tagCount`. */
export function readBinaryElements2(cursor: Cursor, count: number, elements: ElementList): void {
  elements.reserve(count, MOST_CORNERS);
  for (let left = count; left > 0; ) {
    const kind = readElementType(cursor);
    const runLength = checkCount(cursor, cursor.int("a number of elements"), "a number of elements", kind.nodeCount);
    const tagCount = checkCount(cursor, cursor.int("the number of tags"), "the number of tags", 1);
    for (let k = 0; k < runLength; k++) {
      readTagsAndNodes(cursor, kind, cursor.int("an element's number"), tagCount, elements);
    }
    left -= runLength;
  }
}

/** The first tag is the physical group. The others give the entity and the partitions. */
function readTagsAndNodes(cursor: Cursor, kind: ElementType, tag: number, tagCount: number, list: ElementList): void {
  const group = tagCount > 0 ? cursor.int("a physical group") : 0;
  for (let k = 1; k < tagCount; k++) cursor.int("a tag of the element");
  list.read(cursor, kind, tag, group, false);
}
