import { inputError, type Span } from "@arbalest/diagnostics";
import type { MshElements, MshMesh } from "@arbalest/msh";

const NODE_TOLERANCE = 1e-10;

/** The one mesh that the `.cell`, `.face` and `.node` files of a set describe. */
export function mergeCentringSet(files: readonly { name: string; msh: MshMesh }[], span?: Span): MshMesh {
  const [first, ...others] = files;
  const { nodeTags, coordinates, physicalNames } = first.msh;
  for (const { name, msh } of others) {
    const sameNodes =
      msh.nodeTags.length === nodeTags.length &&
      msh.nodeTags.every((tag, k) => tag === nodeTags[k]) &&
      msh.coordinates.every((x, k) => Math.abs(x - coordinates[k]) <= NODE_TOLERANCE);
    if (sameNodes && JSON.stringify(msh.physicalNames) === JSON.stringify(physicalNames)) continue;
    throw inputError({
      code: "restart/mismatched-set",
      span,
      message: `${name} does not have the same ${sameNodes ? "groups" : "nodes"} as ${first.name}`,
      help: "the files of a centring set must come from one output of one run",
    });
  }
  return { nodeTags, coordinates, physicalNames, elements: files.map(({ msh }) => msh.elements).reduce(joinElements) };
}

function joinElements(a: MshElements, b: MshElements): MshElements {
  const type = new Uint8Array(a.type.length + b.type.length);
  type.set(a.type);
  type.set(b.type, a.type.length);
  const laterStarts = b.nodeStart.subarray(1).map((start) => start + a.nodes.length);
  return {
    type,
    tag: join(a.tag, b.tag),
    group: join(a.group, b.group),
    nodeStart: join(a.nodeStart, laterStarts),
    nodes: join(a.nodes, b.nodes),
  };
}

export function join(...arrays: Int32Array[]): Int32Array {
  const joined = new Int32Array(arrays.reduce((length, array) => length + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}
