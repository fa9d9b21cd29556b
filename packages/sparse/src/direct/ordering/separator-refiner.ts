// Improves a separator S by exchanging a subset Z of it for Z's neighbours on one side, where those are fewer. A
// maximum matching between S and that side finds the best Z: the vertices that alternating paths reach from the
// unmatched ones (Ashcraft and Liu 1998). Unlike moves of single vertices, this straightens the thick separators of
// wide stencils.
import type { Graph } from "./graph.js";
import { left, right, separator, splitCost } from "./sides.js";

const mostExchanges = 12;

export class SeparatorRefiner {
  /** The weights of the left side, the right side and the separator. */
  private readonly weights = new Float64Array(3);
  private readonly members: Int32Array;
  private memberCount = 0;
  private readonly partner: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly visitedIn: Int32Array;
  private search = 0;
  /** The vertices of Z, and after them those of the search under way. */
  private readonly queue: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly side: Uint8Array,
  ) {
    this.members = new Int32Array(graph.size);
    this.partner = new Int32Array(graph.size).fill(-1);
    this.cameFrom = new Int32Array(graph.size);
    this.visitedIn = new Int32Array(graph.size);
    this.queue = new Int32Array(graph.size);
  }

  refine(vertices: Int32Array): void {
    const { weights, side, members } = this;
    const { weight } = this.graph;
    weights.fill(0);
    this.memberCount = 0;
    for (let i = 0; i < vertices.length; i++) {
      const v = vertices[i];
      weights[side[v]] += weight[v];
      if (side[v] === separator) members[this.memberCount++] = v;
    }
    let towards = weights[left] > weights[right] ? left : right;
    for (let round = 0; round < mostExchanges; round++, towards = 1 - towards) {
      if (!this.exchange(towards) && round > 0) break;
    }
  }

  /** Moves part of the separator into the side `towards`, if that is cheaper. */
  private exchange(towards: number): boolean {
    const { members, memberCount, partner, queue, weights, side } = this;
    const { weight } = this.graph;
    const firstSearch = this.search + 1;
    let stuckCount = 0;
    for (let i = 0; i < memberCount; i++) this.matchGreedily(members[i], towards);
    for (let i = 0; i < memberCount; i++) {
      if (partner[members[i]] < 0) stuckCount = this.augment(members[i], towards, stuckCount, firstSearch);
    }

    let released = 0;
    let taken = 0;
    for (let i = 0; i < stuckCount; i++) {
      released += weight[queue[i]];
      if (partner[queue[i]] >= 0) taken += weight[partner[queue[i]]];
    }
    const away = 1 - towards;
    const cost = splitCost(weights[towards] - taken, weights[away] + released, weights[separator] + taken - released);
    const isBetter = cost < splitCost(weights[towards], weights[away], weights[separator]);
    if (isBetter) {
      for (let i = 0; i < stuckCount; i++) side[queue[i]] = away;
      weights[towards] -= taken;
      weights[away] += released;
      weights[separator] += taken - released;
    }
    this.replaceReleasedMembers();
    return isBetter;
  }

  /** Puts the partners of the members that left in their place, and forgets the matching. */
  private replaceReleasedMembers(): void {
    const { members, partner, side } = this;
    let count = 0;
    for (let i = 0; i < this.memberCount; i++) {
      const v = members[i];
      const w = partner[v];
      partner[v] = -1;
      if (w >= 0) partner[w] = -1;
      const kept = side[v] === separator ? v : w;
      if (kept < 0) continue;
      side[kept] = separator;
      members[count++] = kept;
    }
    this.memberCount = count;
  }

  private matchGreedily(v: number, towards: number): void {
    const { partner, side } = this;
    const { start, neighbour } = this.graph;
    for (let k = start[v], end = start[v + 1]; k < end; k++) {
      const w = neighbour[k];
      if (side[w] !== towards || partner[w] >= 0) continue;
      partner[v] = w;
      partner[w] = v;
      return;
    }
  }

  /**
   * Searches breadth first for a path that matches `root`. If there is none, the vertices reached join Z, and later
   * searches avoid them. Returns the size of Z.
   */
  private augment(root: number, towards: number, stuckCount: number, firstSearch: number): number {
    const { partner, side, queue, visitedIn, cameFrom } = this;
    const { start, neighbour } = this.graph;
    const search = ++this.search;
    let tail = stuckCount;
    queue[tail++] = root;
    for (let head = stuckCount; head < tail; head++) {
      const v = queue[head];
      for (let k = start[v], end = start[v + 1]; k < end; k++) {
        const w = neighbour[k];
        if (side[w] !== towards || visitedIn[w] === search || visitedIn[w] === -firstSearch) continue;
        visitedIn[w] = search;
        cameFrom[w] = v;
        if (partner[w] < 0) {
          this.flipPath(w);
          return stuckCount;
        }
        queue[tail++] = partner[w];
      }
    }
    for (let i = stuckCount + 1; i < tail; i++) visitedIn[partner[queue[i]]] = -firstSearch;
    return tail;
  }

  private flipPath(last: number): void {
    const { partner, cameFrom } = this;
    for (let w = last; w >= 0; ) {
      const v = cameFrom[w];
      const released = partner[v];
      partner[v] = w;
      partner[w] = v;
      w = released;
    }
  }
}
