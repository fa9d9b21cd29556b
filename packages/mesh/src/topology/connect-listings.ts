import { inputError } from "@arbalest/diagnostics";
import { defineTask, type Job, onSharedMemory, sharedInt32, sharedUint8, type ThreadPool } from "@arbalest/threads";
import { describePoint, type MeshPart } from "../mesh.js";
import { shapeByType } from "../shapes.js";
import type { ElementSource } from "../source.js";
import { Matcher } from "./face-matcher.js";
import type { FileGroup } from "./file-groups.js";
import { joinBlock, numberBlock, surveyBlock } from "./listing-blocks.js";
import { blockSize, type ListingData, nodesOfSlot, Role, slotsPerListing, type Tallies } from "./listing-data.js";
import type { Listings } from "./listings.js";
import type { Topology } from "./topology.js";

export type Origin = NonNullable<MeshPart["origin"]>;

/** The chunks of the two matching stages are ranges of nodes, and those of the others are blocks of listings. */
const Stage = { survey: 0, matchCells: 1, matchFaces: 2, number: 3, join: 4 } as const;

const connectionTask = defineTask<ListingData>(import.meta.url, "mesh/connect", (data) => (chunk, args) => {
  const stage = args[0];
  if (stage === Stage.survey) data.refused[chunk] = 1 + surveyBlock(data, chunk);
  else if (stage === Stage.number) numberBlock(data, chunk);
  else if (stage === Stage.join) joinBlock(data, chunk);
  else data.refused[chunk] = 1 + matchRange(data, stage, chunk, args[1]);
});

function matchRange(data: ListingData, stage: number, range: number, rangeCount: number): number {
  const startOf = (which: number): number => Math.floor((data.isNodeUsed.length * which) / rangeCount);
  const matcher = new Matcher(data, startOf(range), startOf(range + 1));
  let refused = -1;
  for (let block = 0; block < data.tallies.cells.length && refused < 0; block++) {
    if (!matcher.reaches(block)) continue;
    if (stage === Stage.matchCells) matcher.matchCells(block);
    else refused = matcher.matchFaces(block);
  }
  return refused;
}

/** Adds the nodes, cells and faces of a source in file order, which no number of threads changes. */
export function connectListings(
  source: ElementSource,
  listings: Listings,
  topology: Topology,
  pool: ThreadPool,
): Origin {
  const data = listingData(source, listings, topology, pool);
  const blockCount = data.tallies.cells.length;
  const job = pool.prepare(connectionTask, data);
  try {
    const collapsed = firstRefused(job, data, blockCount, Stage.survey);
    if (collapsed >= 0) throw repeatedNode(source, data, collapsed);
    topology.addNodes(source, source.msh.coordinates, data.isNodeUsed, data.nodeNumber);
    job.run(pool.threads, Stage.matchCells, pool.threads);
    const branching = firstRefused(job, data, pool.threads, Stage.matchFaces);
    if (branching >= 0) throw thirdCell(source, data, topology, branching);
    placeBlocks(data.tallies, topology);
    job.run(blockCount, Stage.number);
    job.run(blockCount, Stage.join);
  } finally {
    job.dispose();
  }
  const { elementCell, elementFace, elementNode, nodeNumber } = data;
  return { elementCell, elementFace, elementNode, node: nodeNumber };
}

function listingData(
  { msh }: ElementSource,
  { type, group, groups }: Listings,
  { cellType, cellDimension, cellNodes, cellFaces, faceNodes, faceDown, faceUp }: Topology,
  { threads }: ThreadPool,
): ListingData {
  const nodeCount = msh.coordinates.length / 3;
  const blockCount = Math.ceil(type.length / blockSize);
  const perBlock = (): Int32Array => sharedInt32(blockCount);
  const roleOfGroup = sharedUint8(groups.length);
  roleOfGroup.set(groups.map(roleOfListings));
  return {
    type,
    group,
    roleOfGroup,
    nodeStart: threads > 1 ? onSharedMemory(msh.elements.nodeStart) : msh.elements.nodeStart,
    nodes: threads > 1 ? onSharedMemory(msh.elements.nodes) : msh.elements.nodes,
    isNodeUsed: sharedUint8(nodeCount),
    nodeNumber: sharedInt32(nodeCount),
    blockNodes: sharedInt32(2 * blockCount),
    tallies: {
      cells: perBlock(),
      cellNodes: perBlock(),
      cellFaces: perBlock(),
      faces: perBlock(),
      faceNodes: perBlock(),
    },
    refused: sharedInt32(Math.max(blockCount, threads)),
    slotLink: sharedInt32(slotsPerListing * type.length),
    slotCells: sharedUint8(slotsPerListing * type.length),
    elementCell: sharedInt32(type.length),
    elementFace: sharedInt32(type.length),
    elementNode: sharedInt32(type.length),
    cellType,
    cellDimension,
    cellNodes,
    cellFaces,
    faceNodes,
    faceDown,
    faceUp,
  };
}

/** A point that nothing asks for does not keep its node. */
function roleOfListings({ centring, optional }: FileGroup): number {
  return centring === undefined || (centring === "node" && optional) ? Role.unused : Role[centring];
}

/** Runs a stage, and returns the first listing or slot that any chunk refused, or −1. */
function firstRefused(job: Job, { refused }: ListingData, chunkCount: number, stage: number): number {
  job.run(chunkCount, stage, chunkCount);
  const found = refused.subarray(0, chunkCount).filter((place) => place > 0);
  return (found.sort()[0] ?? 0) - 1;
}

/** Turns each block's counts into the places where it starts, after what the mesh holds already. */
function placeBlocks(tallies: Tallies, { cellNodes, cellFaces, faceNodes }: Topology): void {
  accumulate(tallies.cellNodes, cellNodes.rowStart[cellNodes.count]);
  accumulate(tallies.cellFaces, cellFaces.rowStart[cellFaces.count]);
  accumulate(tallies.faceNodes, faceNodes.rowStart[faceNodes.count]);
  cellNodes.count = cellFaces.count = accumulate(tallies.cells, cellNodes.count);
  faceNodes.count = accumulate(tallies.faces, faceNodes.count);
}

/** Replaces each count by `start` plus those before it, and returns `start` plus them all. */
function accumulate(counts: Int32Array, start: number): number {
  let total = start;
  for (const [block, count] of counts.entries()) {
    counts[block] = total;
    total += count;
  }
  return total;
}

function repeatedNode({ name, span, msh }: ElementSource, data: ListingData, listing: number): Error {
  const shape = shapeByType[data.type[listing]];
  const corners = data.nodes.subarray(data.nodeStart[listing], data.nodeStart[listing] + shape.cornerCount);
  const node = corners[corners.findIndex((corner, k) => corners.indexOf(corner) < k)];
  return inputError({
    code: "mesh/repeated-node",
    span,
    message: `element ${msh.elements.tag[listing]} of ${name}, a ${shape.name}, has node ${msh.nodeTags[node]} twice`,
    help: "write a collapsed element as the simpler shape that it is",
  });
}

function thirdCell({ name, span }: ElementSource, data: ListingData, topology: Topology, slot: number): Error {
  const position = describePoint(topology.meanOf(nodesOfSlot(data, slot).map((node) => data.nodeNumber[node])));
  return inputError({
    code: "mesh/branching-face",
    span,
    message: `more than two cells of ${name} meet at the face at ${position}`,
    help: "look there for surfaces that were meshed twice; where a domain branches, give each branch its own nodes",
  });
}
