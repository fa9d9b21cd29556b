import { sharedFloat64, sharedInt32 } from "@arbalest/threads";
import { dot, squaredDistance } from "../geometry/vectors.js";
import type { CurvedBoundary, Mesh } from "../mesh.js";
import type { MeshSource } from "../source.js";
import { findFaceFrame } from "./curved-face.js";
import { TrueMidpoints } from "./true-midpoints.js";

/** Finds how far the true boundary stands off each flat boundary face. Undefined if they are the same everywhere. */
export function findCurves(mesh: Mesh, sources: readonly MeshSource[]): CurvedBoundary | undefined {
  const midpoints = new TrueMidpoints(mesh);
  for (const [k, source] of sources.entries()) if ("msh" in source) midpoints.addSource(source, mesh.parts[k]);
  if (midpoints.isEmpty) return undefined;
  const boundaryCount = mesh.cellCount - mesh.domainCellCount;
  const rowStart = sharedInt32(boundaryCount + 1);
  const weight = sharedFloat64(boundaryCount);
  const localBulge = sharedFloat64(15 * boundaryCount);
  const frame = new Float64Array(9);
  let count = 0;
  for (let row = 0; row < boundaryCount; row++) {
    const face = mesh.cellFaces.index[mesh.cellFaces.rowStart[mesh.domainCellCount + row]];
    const nodes = mesh.faceNodes.index.subarray(mesh.faceNodes.rowStart[face], mesh.faceNodes.rowStart[face + 1]);
    const bulges = bulgesOf(mesh, nodes, midpoints);
    if (bulges.length > 0) {
      const length = findFaceFrame(mesh, face, frame);
      weight[row] = midpoints.between(nodes[0], nodes[1])?.weight ?? 1;
      for (const [x, y, z] of bulges) {
        for (let k = 0; k < 3; k++)
          localBulge[3 * count + k] = (x * frame[3 * k] + y * frame[3 * k + 1] + z * frame[3 * k + 2]) / length;
        count++;
      }
    }
    rowStart[row + 1] = count;
  }
  if (count === 0) return undefined;
  return { rowStart, weight, localBulge: localBulge.subarray(0, 3 * count), bulge: sharedFloat64(3 * count) };
}

/** The bulges of a face, as `CurvedBoundary` lists them; none if it is flat. */
function bulgesOf({ nodeX }: Mesh, nodes: Int32Array, midpoints: TrueMidpoints): number[][] {
  if (nodes.length < 2 || nodes.length > 4) return [];
  const offsetFromMean = (position: Float64Array, corners: readonly number[]): number[] =>
    Array.from(
      position,
      (x, axis) => x - corners.reduce((sum, node) => sum + nodeX[3 * node + axis], 0) / corners.length,
    );
  const bulges = Array.from({ length: nodes.length === 2 ? 1 : nodes.length }, (_, k) => {
    const [a, b] = [nodes[k], nodes[(k + 1) % nodes.length]];
    const midpoint = midpoints.between(a, b);
    return midpoint ? offsetFromMean(midpoint.position, [a, b]) : [0, 0, 0];
  });
  if (nodes.length === 4) {
    const centre = midpoints.between(nodes[0], nodes[2]) ?? midpoints.between(nodes[1], nodes[3]);
    bulges.push(centre ? offsetFromMean(centre.position, [...nodes]) : centreBulge(nodeX, nodes, bulges));
  }
  const negligible = 1e-9 * Math.sqrt(squaredDistance(nodeX, 3 * nodes[0], nodeX, 3 * nodes[1]));
  return bulges.some((bulge) => Math.hypot(...bulge) > negligible) ? bulges : [];
}

/**
 * The bulge at the centre of a quadrangle that has no node there. Blending the edges gives half the sum of theirs,
 * which is right for a quadratic surface only over a parallelogram. With u and v the mean sides, and the twist
 * p₁ − p₂ + p₃ − p₄ = α u + β v, the rest is −(α (d₃ − d₁) + β (d₂ − d₄)) / 8.
 */
function centreBulge(nodeX: Float64Array, nodes: Int32Array, [d1, d2, d3, d4]: readonly number[][]): number[] {
  const combine = (...weights: number[]): Float64Array =>
    Float64Array.from([0, 1, 2], (axis) =>
      weights.reduce((sum, weight, k) => sum + weight * nodeX[3 * nodes[k] + axis], 0),
    );
  const [u, v, twist] = [combine(-0.5, 0.5, 0.5, -0.5), combine(-0.5, -0.5, 0.5, 0.5), combine(1, -1, 1, -1)];
  const [uu, uv, vv, ut, vt] = [
    dot(u, 0, u, 0),
    dot(u, 0, v, 0),
    dot(v, 0, v, 0),
    dot(u, 0, twist, 0),
    dot(v, 0, twist, 0),
  ];
  const alpha = (vv * ut - uv * vt) / (uu * vv - uv * uv);
  const beta = (uu * vt - uv * ut) / (uu * vv - uv * uv);
  return [0, 1, 2].map(
    (k) => (d1[k] + d2[k] + d3[k] + d4[k]) / 2 - (alpha * (d3[k] - d1[k]) + beta * (d2[k] - d4[k])) / 8,
  );
}
