import { type ElementType, elementType } from "../element-types.js";
import type { MshElements } from "../msh-file.js";
import type { TagIndex } from "../tag-index.js";
import type { Cursor } from "./cursor.js";
import { trimmed, withRoom } from "./grow.js";

/** The elements read so far. */
export class ElementList {
  private type = new Uint8Array(0);
  private tag = new Int32Array(0);
  private group = new Int32Array(0);
  private nodeStart = new Int32Array(1);
  private nodes = new Int32Array(0);
  private count = 0;

  constructor(private readonly nodeIndex: TagIndex) {}

  reserve(more: number, nodesEach: number): void {
    const length = this.count + more;
    this.nodes = withRoom(this.nodes, this.nodeStart[this.count] + more * nodesEach);
    if (length <= this.type.length) return;
    this.type = withRoom(this.type, length);
    this.tag = withRoom(this.tag, this.type.length);
    this.group = withRoom(this.group, this.type.length);
    this.nodeStart = withRoom(this.nodeStart, this.type.length + 1);
  }

  /** Adds an element whose node tags come next, as `size_t` if they are `wide`. */
  read(cursor: Cursor, kind: ElementType, tag: number, group: number, wide: boolean): void {
    if (tag < 0) cursor.fail({ code: "msh/range", message: `an element has the negative number ${tag}` });
    const first = this.append(kind, tag, group);
    const { nodes, nodeIndex } = this;
    for (let k = 0; k < kind.nodeCount; k++) {
      const nodeTag = wide ? cursor.size("a node of the element") : cursor.int("a node of the element");
      const node = nodeIndex.positionOf(nodeTag);
      if (node < 0) {
        cursor.fail({
          code: "msh/unknown-node",
          message: `element ${tag} uses node ${nodeTag}, which $Nodes does not list`,
          help: "save the whole mesh again, in one file",
        });
      }
      nodes[first + k] = node;
    }
  }

  /** Lists the last element again, under another group. */
  repeatLast(kind: ElementType, group: number): void {
    const first = this.append(kind, this.tag[this.count - 1], group);
    this.nodes.copyWithin(first, first - kind.nodeCount, first);
  }

  close(): MshElements {
    const { count } = this;
    return {
      type: trimmed(this.type, count),
      tag: trimmed(this.tag, count),
      group: trimmed(this.group, count),
      nodeStart: trimmed(this.nodeStart, count + 1),
      nodes: trimmed(this.nodes, this.nodeStart[count]),
    };
  }

  private append(kind: ElementType, tag: number, group: number): number {
    const element = this.count;
    const first = this.nodeStart[element];
    if (element === this.type.length || first + kind.nodeCount > this.nodes.length) this.reserve(1, kind.nodeCount);
    this.type[element] = kind.type;
    this.tag[element] = tag;
    // A negative physical tag only turns the element round.
    this.group[element] = Math.abs(group);
    this.nodeStart[element + 1] = first + kind.nodeCount;
    this.count++;
    return first;
  }
}

export function readElementType(cursor: Cursor): ElementType {
  const type = cursor.int("an element type");
  return (
    elementType(type) ??
    cursor.fail({
      code: "msh/element-type",
      message: `element type ${type} is not read`,
      help: "use points, lines, triangles, quadrangles, tetrahedra, hexahedra, prisms and pyramids, of any order",
    })
  );
}
