import { inputError, type Warn } from "@arbalest/diagnostics";
import { serialPool, sharedFloat64 } from "@arbalest/threads";
import { curveBoundary } from "./curved/curved-face.js";
import { findCurves } from "./curved/find-curves.js";
import { Warp } from "./geometry/geometry-data.js";
import { alignPeriodicNormals, firstFault, leastCellsForThreads, measure } from "./geometry/update-geometry.js";
import { describeElement, type Mesh, type MeshPart } from "./mesh.js";
import type { MeshOptions, MeshSource } from "./source.js";
import { ElementPartReader } from "./topology/element-part.js";
import { checkGlueFit, glueFaces } from "./topology/glue.js";
import { mergeGroups } from "./topology/merge-groups.js";
import { PolyhedralPartReader } from "./topology/polyhedral-part.js";
import { Topology } from "./topology/topology.js";

/** Makes one mesh of any number of sources, which share no nodes. Without sources the mesh is empty. */
export function buildMesh(sources: readonly MeshSource[], options: MeshOptions = {}): Mesh {
  const warn = options.warn ?? (() => {});
  const mesh = connect(sources, options, warn);
  const geometry = measure(mesh, true, options.pool);
  const fault = firstFault(mesh, geometry);
  if (fault) {
    throw inputError({
      code: "mesh/bad-cell",
      ...fault,
      help: "look at the mesh there, and mesh it again; an input scale of 0 also flattens cells",
    });
  }
  checkGlueFit(mesh, options.glue ?? [], warn);
  alignPeriodicNormals(mesh);
  for (const part of mesh.parts) warnOfWarpedFaces(mesh, part, geometry.faceWarp, warn);
  const curvedBoundary = options.curved ? findCurves(mesh, sources) : undefined;
  if (!curvedBoundary) return mesh;
  const curvedMesh = { ...mesh, curvedBoundary };
  curveBoundary(curvedMesh);
  return curvedMesh;
}

/** A mesh whose geometry is still all zero. */
function connect(sources: readonly MeshSource[], options: MeshOptions, warn: Warn): Mesh {
  const readers = sources.map((source) =>
    "msh" in source ? new ElementPartReader(source, options, warn) : new PolyhedralPartReader(source),
  );
  const capacities = readers.map((reader) => reader.capacity);
  const isLarge = capacities.reduce((sum, { cells }) => sum + cells, 0) >= leastCellsForThreads;
  const pool = (isLarge && options.pool) || serialPool;
  pool.warmUp();
  const topology = new Topology(capacities);
  const added = readers.map((reader) => reader.addTo(topology, pool));
  const parts = added.map(({ part }) => part);
  const groups = mergeGroups(
    added.flatMap((each) => each.groups),
    topology,
  );
  const glue = glueFaces(topology, groups, options);
  const domainCellCount = topology.cellNodes.count;
  topology.addBoundaryCells();
  for (const part of parts) noteBoundaryCells(part, topology.faceUp, domainCellCount);

  const { nodeCount } = topology;
  const cellCount = topology.cellNodes.count;
  const faceCount = topology.faceNodes.count;
  return {
    dimension: parts.reduce((top, part) => Math.max(top, part.dimension), 0),
    cellCount,
    domainCellCount,
    faceCount,
    nodeCount,
    nodeX: topology.nodeX.subarray(0, 3 * nodeCount),
    cellType: topology.cellType.subarray(0, cellCount),
    cellDimension: topology.cellDimension.subarray(0, cellCount),
    cellNodes: topology.cellNodes.toStencil(),
    cellFaces: topology.cellFaces.toStencil(),
    cellX: sharedFloat64(3 * cellCount),
    cellVolume: sharedFloat64(cellCount),
    cellSense: topology.cellSense.subarray(0, domainCellCount),
    faceNodes: topology.faceNodes.toStencil(),
    faceDown: topology.faceDown.subarray(0, faceCount),
    faceUp: topology.faceUp.subarray(0, faceCount),
    faceX: sharedFloat64(3 * faceCount),
    faceArea: sharedFloat64(faceCount),
    faceNormal: sharedFloat64(3 * faceCount),
    glue,
    groups,
    parts,
  };
}

function noteBoundaryCells({ origin }: MeshPart, faceUp: Int32Array, domainCellCount: number): void {
  if (!origin) return;
  const { elementFace, elementCell } = origin;
  for (let listing = 0; listing < elementFace.length; listing++) {
    const face = elementFace[listing];
    if (face >= 0 && faceUp[face] >= domainCellCount) elementCell[listing] = faceUp[face];
  }
}

function warnOfWarpedFaces(mesh: Mesh, part: MeshPart, faceWarp: Uint8Array, warn: Warn): void {
  const warps = faceWarp.subarray(part.firstFace, part.firstFace + part.faceCount);
  const first = warps.indexOf(Warp.marked);
  if (first < 0) return;
  const count = warps.reduce((sum, warp) => sum + (warp === Warp.marked ? 1 : 0), 0);
  warn({
    code: "mesh/warped-faces",
    span: part.span,
    message: `${part.name} has ${count} ${count === 1 ? "face that is" : "faces that are"} not flat`,
    help: "volumes still add up exactly, but fluxes through strongly warped faces are less accurate",
    notes: [`the first is ${describeElement(mesh, "face", part.firstFace + first)}`],
  });
}
