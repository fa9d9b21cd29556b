import {
  blockSize,
  cornerCounts,
  faceCorners,
  faceSizes,
  kindOf,
  type ListingData,
  Role,
  roleOf,
  slotCounts,
  slotsPerListing,
} from "./listing-data.js";

/**
 * Finds the cells and faces that have the same nodes, among those whose highest node lies in one range. Equal elements
 * fall in the same range, so each range can have a thread of its own.
 *
 * Elements are chained from their highest node. Unlike a hash table, this keeps the locality of the file's numbering.
 * The lowest would serve too, but for the hubs of fans, which mesh generators number first.
 */
export class Matcher {
  /** For each node of the range, 1 + the latest element whose highest node it is; 0 for none. */
  private readonly latest: Int32Array;
  /** Eight bits that depend on each element's nodes, by which most of a chain is passed over. */
  private readonly hashes: Uint8Array;

  constructor(
    private readonly data: ListingData,
    private readonly firstNode: number,
    private readonly endNode: number,
  ) {
    this.latest = new Int32Array(endNode - firstNode);
    this.hashes = new Uint8Array(data.slotLink.length);
  }

  reaches(block: number): boolean {
    const { blockNodes } = this.data;
    return blockNodes[2 * block] < this.endNode && blockNodes[2 * block + 1] >= this.firstNode;
  }

  /** Links each cell that is listed again to its first listing, and counts the others. Take the blocks in order. */
  matchCells(block: number): void {
    const { data, latest, hashes, firstNode, endNode } = this;
    const { nodeStart, nodes, elementCell, tallies } = data;
    const end = Math.min((block + 1) * blockSize, data.type.length);
    let cells = 0;
    let corners = 0;
    let faces = 0;
    for (let listing = block * blockSize; listing < end; listing++) {
      const kind = kindOf(data, listing);
      if (roleOf(kind) !== Role.cell) continue;
      let highest = 0;
      let sum = 0;
      for (let k = nodeStart[listing], last = k + cornerCounts[kind]; k < last; k++) {
        highest = Math.max(highest, nodes[k]);
        sum = (sum + nodes[k]) | 0;
      }
      if (highest < firstNode || highest >= endNode) continue;
      const hash = hashOf(sum);
      let other = latest[highest - firstNode] - 1;
      while (other >= 0 && !(hashes[other] === hash && this.isSameCell(other, listing))) other = elementCell[other] - 1;
      if (other >= 0) {
        elementCell[listing] = ~other;
        continue;
      }
      hashes[listing] = hash;
      elementCell[listing] = latest[highest - firstNode];
      latest[highest - firstNode] = listing + 1;
      cells++;
      corners += cornerCounts[kind];
      faces += slotCounts[kind];
    }
    Atomics.add(tallies.cells, block, cells);
    Atomics.add(tallies.cellNodes, block, corners);
    Atomics.add(tallies.cellFaces, block, faces);
  }

  /**
   * Links each slot to the first with the same nodes, and counts the first ones. Take the blocks in order.
   * Returns the slot that gives a face its third cell, or −1.
   */
  matchFaces(block: number): number {
    const { data, latest, hashes, firstNode, endNode } = this;
    const { nodeStart, nodes, elementCell, slotLink, slotCells, tallies } = data;
    const end = Math.min((block + 1) * blockSize, data.type.length);
    let faces = 0;
    let corners = 0;
    for (let listing = block * blockSize; listing < end; listing++) {
      if (elementCell[listing] < 0) continue;
      const kind = kindOf(data, listing);
      const cells = roleOf(kind) === Role.cell ? 1 : 0;
      const first = nodeStart[listing];
      for (let k = 0, count = slotCounts[kind]; k < count; k++) {
        const place = slotsPerListing * kind + k;
        const a = nodes[first + faceCorners[4 * place]];
        const b = nodes[first + faceCorners[4 * place + 1]];
        const c = nodes[first + faceCorners[4 * place + 2]];
        const d = nodes[first + faceCorners[4 * place + 3]];
        const highest = Math.max(a, b, c, d);
        if (highest < firstNode || highest >= endNode) continue;
        const slot = slotsPerListing * listing + k;
        const size = faceSizes[place];
        const hash = hashOf(a + b + c + d - (4 - size) * d);
        let other = latest[highest - firstNode] - 1;
        while (other >= 0 && !(hashes[other] === hash && this.hasNodes(other, size, a, b, c, d))) {
          other = slotLink[other] - 1;
        }
        if (other >= 0) {
          slotLink[slot] = ~other;
          slotCells[other] += cells;
          slotCells[slot] = slotCells[other];
          if (slotCells[slot] > 2) return slot;
          continue;
        }
        hashes[slot] = hash;
        slotCells[slot] = cells;
        slotLink[slot] = latest[highest - firstNode];
        latest[highest - firstNode] = slot + 1;
        faces++;
        corners += size;
      }
    }
    Atomics.add(tallies.faces, block, faces);
    Atomics.add(tallies.faceNodes, block, corners);
    return -1;
  }

  private isSameCell(earlier: number, listing: number): boolean {
    const { type, nodeStart, nodes } = this.data;
    if (type[earlier] !== type[listing]) return false;
    const count = cornerCounts[kindOf(this.data, listing)];
    for (let k = 0; k < count; k++) {
      let corner = 0;
      while (corner < count && nodes[nodeStart[listing] + corner] !== nodes[nodeStart[earlier] + k]) corner++;
      if (corner === count) return false;
    }
    return true;
  }

  private hasNodes(slot: number, size: number, a: number, b: number, c: number, d: number): boolean {
    const { data } = this;
    const listing = (slot / slotsPerListing) | 0;
    const place = slotsPerListing * (kindOf(data, listing) - listing) + slot;
    if (faceSizes[place] !== size) return false;
    const first = data.nodeStart[listing];
    for (let k = 0; k < size; k++) {
      const node = data.nodes[first + faceCorners[4 * place + k]];
      if (node !== a && node !== b && node !== c && node !== d) return false;
    }
    return true;
  }
}

function hashOf(sumOfNodes: number): number {
  return Math.imul(sumOfNodes, 0x9e3779b1) >>> 24;
}
