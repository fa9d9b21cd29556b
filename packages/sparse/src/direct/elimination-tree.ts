import { type Graph, invert } from "./ordering/graph.js";

/** The tree of a symmetric elimination. Nodes are numbered by their step, in postorder. */
export interface EliminationTree {
  readonly vertexAt: Int32Array;
  /** −1 for a root. */
  readonly parent: Int32Array;
  /** The weight of a node and of the later nodes that it is joined to when its turn comes. */
  readonly frontOrder: Int32Array;
}

/** Rearranges `order` into a postorder, which gives the same fill. */
export function eliminationTree(graph: Graph, order: Int32Array): EliminationTree {
  const firstParent = findParents(graph, order);
  const renumbered = postorderNumbers(firstParent);
  const vertexAt = new Int32Array(graph.size);
  const parent = new Int32Array(graph.size);
  for (let node = 0; node < graph.size; node++) {
    vertexAt[renumbered[node]] = order[node];
    parent[renumbered[node]] = firstParent[node] < 0 ? -1 : renumbered[firstParent[node]];
  }
  return { vertexAt, parent, frontOrder: frontOrders(graph, vertexAt, parent) };
}

/** Liu's algorithm, with path compression. */
function findParents({ size, start, neighbour }: Graph, order: Int32Array): Int32Array {
  const nodeOf = invert(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);

  function adoptSubtrees(node: number): void {
    for (let k = start[order[node]], end = start[order[node] + 1]; k < end; k++) {
      for (let below = nodeOf[neighbour[k]]; below >= 0 && below < node; ) {
        const next = ancestor[below];
        ancestor[below] = node;
        if (next < 0) parent[below] = node;
        below = next;
      }
    }
  }

  for (let node = 0; node < size; node++) adoptSubtrees(node);
  return parent;
}

/** New numbers that make every subtree a range ending at its root. Parents must come after their children. */
function postorderNumbers(parent: Int32Array): Int32Array {
  const subtreeSize = new Int32Array(parent.length).fill(1);
  for (let node = 0; node < parent.length; node++)
    if (parent[node] >= 0) subtreeSize[parent[node]] += subtreeSize[node];
  const number = new Int32Array(parent.length);
  const freeEnd = new Int32Array(parent.length + 1);
  freeEnd[0] = parent.length;
  for (let node = parent.length - 1; node >= 0; node--) {
    number[node] = freeEnd[parent[node] + 1] - 1;
    freeEnd[parent[node] + 1] -= subtreeSize[node];
    freeEnd[node + 1] = number[node];
  }
  return number;
}

/**
 * Column counts in nearly linear time (Gilbert, Ng and Peyton 1994). Node i is in the fronts on the paths from its
 * earlier neighbours up to i. Its weight is added at each leaf of those paths, and taken off where two meet and above
 * i, so that the sum over a subtree is the order of the front at its root.
 */
function frontOrders({ size, start, neighbour, weight }: Graph, vertexAt: Int32Array, parent: Int32Array): Int32Array {
  const nodeOf = invert(vertexAt);
  const order = new Int32Array(size);
  const firstDescendant = new Int32Array(size).fill(-1);
  const lastLeaf = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);

  function unfinishedAncestor(node: number): number {
    let root = node;
    while (ancestor[root] >= 0) root = ancestor[root];
    for (let at = node; at !== root; ) {
      const next = ancestor[at];
      ancestor[at] = root;
      at = next;
    }
    return root;
  }

  function addPathsFrom(node: number): void {
    for (let k = start[vertexAt[node]], end = start[vertexAt[node] + 1]; k < end; k++) {
      const w = neighbour[k];
      if (nodeOf[w] < node || lastLeaf[w] >= firstDescendant[node]) continue;
      order[node] += weight[w];
      if (lastLeaf[w] >= 0) order[unfinishedAncestor(lastLeaf[w])] -= weight[w];
      lastLeaf[w] = node;
    }
  }

  for (let node = 0; node < size; node++) {
    const ownWeight = weight[vertexAt[node]];
    if (firstDescendant[node] < 0) {
      firstDescendant[node] = node;
      order[node] += ownWeight;
    }
    addPathsFrom(node);
    const above = parent[node];
    if (above < 0) continue;
    if (firstDescendant[above] < 0) firstDescendant[above] = firstDescendant[node];
    order[above] += order[node] - ownWeight;
    ancestor[node] = above;
  }
  return order;
}
