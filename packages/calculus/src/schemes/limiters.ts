import type { MeshAlgebra, MeshTerm } from "@arbalest/compiler";
import type { MeshTerms } from "@arbalest/lowering";
import type { Mesh } from "@arbalest/mesh";
import { sharedUint8 } from "@arbalest/threads";
import type { ConvectionScheme } from "./convection-schemes.js";

/** Changes of a field from the upwind cell. */
interface Changes {
  /** To the face, as the cells behind the upwind cell predict it. */
  readonly behind: MeshTerm;
  /** To the face, by linear interpolation. */
  readonly ahead: MeshTerm;
  /** To the greatest and the least value among the cells of that interpolation. */
  readonly rise: MeshTerm;
  readonly fall: MeshTerm;
}

/**
 * However skewed the mesh, interpolation counts as going at most this share of the way to the extreme value. A face
 * that went all the way would cut the downwind cell's equation off from the flow, and make the Jacobian singular.
 */
const greatestReach = 0.65;

/**
 * The change from the upwind cell, of value `own`, to the face. It is 0 at an extremum and never passes the values
 * round the face, so it makes no new extrema. On a uniform grid it is ψ(r) ahead, with r = behind / ahead.
 */
export function limitedChange(terms: MeshTerms, scheme: ConvectionScheme, own: MeshTerm, changes: Changes): MeshTerm {
  const { algebra, geometry, mesh } = terms;
  const min = (x: MeshTerm, y: MeshTerm): MeshTerm => algebra.call("min", [x, y]);

  // Between triangles or tetrahedra, linear interpolation lets errors grow, and steepening keeps Newton's method from
  // converging. So there the target is the mean of the two estimates, and no limiter goes beyond it.
  const inSimplices = geometry.table("faces of simplices", "face", () => interiorFacesOfSimplices(mesh));
  const mean = times(algebra, 0.5, algebra.add(changes.behind, changes.ahead));
  const target = algebra.choice(inSimplices, mean, changes.ahead);

  const sign = algebra.choice(target, algebra.one, algebra.number(-1));
  const room = algebra.choice(target, changes.rise, algebra.negate(changes.fall));
  const a = algebra.multiply(sign, changes.behind);
  const reach = algebra.choice(geometry.isBoundaryFace(), room, times(algebra, greatestReach, room));
  const b = min(algebra.multiply(sign, target), reach);
  const change = limiter(algebra, scheme, a, b, algebra.choice(inSimplices, b, room));

  // Rounding errors must not steer the limiter; and far ahead of a front, the squares of values underflow.
  const noise = algebra.add(times(algebra, 1e-14, algebra.call("abs", [own])), algebra.number(1e-100));
  return algebra.choice(algebra.subtract(min(a, b), noise), algebra.multiply(sign, change), algebra.zero);
}

/** ψ(a / b) b for positive a and b, but no more than a ceiling that is at least b. */
function limiter(
  algebra: MeshAlgebra,
  scheme: ConvectionScheme,
  a: MeshTerm,
  b: MeshTerm,
  ceiling: MeshTerm,
): MeshTerm {
  const min = (x: MeshTerm, y: MeshTerm): MeshTerm => algebra.call("min", [x, y]);
  const halfHarmonicMean = algebra.divide(algebra.multiply(a, b), algebra.add(a, b));
  switch (scheme.name) {
    case "vanleer": {
      // This tends to the ceiling without reaching it, and is van Leer's own formula where the ceiling is 2b.
      const approach = algebra.divide(algebra.multiply(a, ceiling), algebra.add(a, algebra.subtract(ceiling, b)));
      return min(times(algebra, 2, halfHarmonicMean), approach);
    }
    case "gamma":
      return min(times(algebra, 1 / scheme.parameter, halfHarmonicMean), b);
    case "superbee":
      return min(algebra.call("max", [min(times(algebra, 2, a), b), min(a, times(algebra, 2, b))]), ceiling);
    default:
      return min(a, b);
  }
}

function times(algebra: MeshAlgebra, factor: number, term: MeshTerm): MeshTerm {
  return algebra.multiply(algebra.number(factor), term);
}

function interiorFacesOfSimplices({ domainCellCount, faceUp, faceCount, cellDimension, cellFaces }: Mesh): Uint8Array {
  const { rowStart, index } = cellFaces;
  const marks = sharedUint8(faceCount);
  for (let cell = 0; cell < domainCellCount; cell++) {
    if (cellDimension[cell] < 2 || rowStart[cell + 1] - rowStart[cell] > cellDimension[cell] + 1) continue;
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++)
      marks[index[k]] = faceUp[index[k]] < domainCellCount ? 1 : 0;
  }
  return marks;
}
