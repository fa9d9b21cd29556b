import type { ByteWriter } from "@arbalest/ascii";
import { elementType } from "../element-types.js";
import type { MshElements, MshMesh } from "../msh-file.js";
import { MOST_NODES, putNodeTags } from "./rows.js";

/** Stands for all elements of one dimension that are in the same groups. */
interface Entity {
  readonly dimension: number;
  readonly tag: number;
  readonly groups: readonly number[];
}

/** A run of elements of one type and entity, each listed `repeats` times from `first` on. */
interface Block {
  readonly entity: Entity;
  readonly first: number;
  readonly repeats: number;
  count: number;
}

/** Blocks are runs, so that the elements keep their order. */
export function writeMesh4(out: ByteWriter, mesh: MshMesh): void {
  const { entities, blocks } = findBlocks(mesh.elements);
  if (entities.length === 0) entities.push({ dimension: 0, tag: 1, groups: [] });
  entities.sort((a, b) => a.dimension - b.dimension);
  writeEntities(out, entities, mesh.coordinates);
  writeNodes(out, mesh, entities[entities.length - 1]);

  const { tag, type } = mesh.elements;
  const row = new Int32Array(1 + MOST_NODES);
  const total = blocks.reduce((sum, block) => sum + block.count, 0);
  out.lines("$Elements", [blocks.length, total, ...extent(tag)].join(" "));
  for (const { entity, first, repeats, count } of blocks) {
    for (const number of [entity.dimension, entity.tag, type[first], count]) out.integer(number);
    out.endRow();
    for (let element = first; element < first + repeats * count; element += repeats) {
      row[0] = tag[element];
      out.integerRow(row, putNodeTags(mesh, element, row, 1));
    }
  }
  out.lines("$EndElements");
}

function findBlocks({ tag, type, group }: MshElements): { entities: Entity[]; blocks: Block[] } {
  const entities = new Map<string, Entity>();
  const blocks: Block[] = [];
  const continues = (block: Block, first: number, repeats: number) => {
    let same = block.repeats === repeats && type[block.first] === type[first];
    for (let k = 0; same && k < repeats; k++) same = group[block.first + k] === group[first + k];
    return same;
  };
  for (let first = 0, end = 1; first < tag.length; first = end++) {
    while (end < tag.length && tag[end] === tag[first]) end++;
    const last = blocks.at(-1);
    if (last && continues(last, first, end - first)) {
      last.count++;
      continue;
    }
    const dimension = elementType(type[first])?.dimension ?? 0;
    const groups = [...new Set(group.subarray(first, end))].filter((number) => number !== 0);
    const key = `${dimension}:${groups}`;
    const entity = entities.get(key) ?? { dimension, tag: entities.size + 1, groups };
    entities.set(key, entity);
    blocks.push({ entity, first, repeats: end - first, count: 1 });
  }
  return { entities: [...entities.values()], blocks };
}

/** Each is given the box of the whole mesh. */
function writeEntities(out: ByteWriter, entities: readonly Entity[], coordinates: Float64Array): void {
  const extents = [0, 1, 2].map((axis) => extent(coordinates, axis, 3));
  const [low, high] = [0, 1].map((end) => extents.map((range) => range[end]));
  const counts = [0, 1, 2, 3].map((d) => entities.filter(({ dimension }) => dimension === d).length);
  out.lines("$Entities", counts.join(" "));
  for (const { dimension, tag, groups } of entities) {
    const row = dimension === 0 ? [...low, groups.length, ...groups] : [...low, ...high, groups.length, ...groups, 0];
    out.lines([tag, ...row].join(" "));
  }
  out.lines("$EndEntities");
}

function writeNodes(out: ByteWriter, { nodeTags, coordinates }: MshMesh, entity: Entity): void {
  const count = nodeTags.length;
  out.lines("$Nodes", [1, count, ...extent(nodeTags)].join(" "), `${entity.dimension} ${entity.tag} 0 ${count}`);
  for (let node = 0; node < count; node++) {
    out.integer(nodeTags[node]);
    out.endRow();
  }
  for (let node = 0; node < count; node++) out.realRow(coordinates, 3 * node, 3 * node + 3);
  out.lines("$EndNodes");
}

/** The least and greatest of every `stride`-th value; zeros if there is none. */
function extent(values: Int32Array | Float64Array, start = 0, stride = 1): [number, number] {
  let least = values.length > 0 ? values[start] : 0;
  let greatest = least;
  for (let k = start; k < values.length; k += stride) {
    least = Math.min(least, values[k]);
    greatest = Math.max(greatest, values[k]);
  }
  return [least, greatest];
}
