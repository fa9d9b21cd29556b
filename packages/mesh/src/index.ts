export { buildMesh } from "./build-mesh.js";
export { boundaryMidpoints } from "./curved/boundary-midpoints.js";
export { curvedBoundaryPoint } from "./curved/curved-face.js";
export { type CellSizes, cellSizes } from "./geometry/cell-sizes.js";
export { downOffset, faceOffsets, upOffset } from "./geometry/face-offsets.js";
export { faceTangents, faceTangentsAt } from "./geometry/face-tangents.js";
export { updateGeometry } from "./geometry/update-geometry.js";
export { gridSource } from "./grids/grid-source.js";
export type { Centring, CurvedBoundary, Mesh, MeshGroup, MeshPart, Stencil } from "./mesh.js";
export {
  boundaryNodeMask,
  describeElement,
  describePoint,
  elementCentres,
  elementCount,
  isBoundaryFace,
  ownerCell,
} from "./mesh.js";
export { gluedNode, nodeCells } from "./neighbours/node-cells.js";
export {
  adjacentCells,
  cellsAroundCells,
  cellsAroundFaces,
  cellsAtNodes,
  faceCells,
  neighbourCells,
  type StencilOptions,
} from "./neighbours/stencils.js";
export { createWalker, type Gate, type Walk, type WalkOptions } from "./neighbours/walker.js";
export { BoxTree, boundingBoxes } from "./search/box-tree.js";
export { createCellLocator } from "./search/cell-locator.js";
export { NearestSearch } from "./search/nearest-search.js";
export type {
  CentringDemand,
  Circle,
  ElementSource,
  GlueRequest,
  MeshOptions,
  MeshSource,
  Midpoints,
  Polyhedra,
  PolyhedralGroup,
  PolyhedralSource,
  Transform,
} from "./source.js";
export { type GroupSummary, type MeshSummary, type QualityMeasure, summariseMesh } from "./summary.js";
