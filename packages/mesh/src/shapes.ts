/** A first-order Gmsh element. */
export interface Shape {
  readonly name: string;
  /** Gmsh's element type number. */
  readonly type: number;
  readonly dimension: number;
  readonly cornerCount: number;
  /** The corners of each face. On a solid of positive sense they run anticlockwise as seen from outside. */
  readonly faces: readonly Int32Array[];
}

function shape(name: string, type: number, dimension: number, cornerCount: number, faceDigits: number[]): Shape {
  const faces = faceDigits.map((digits) => Int32Array.from(String(digits), (digit) => Number(digit) - 1));
  return { name, type, dimension, cornerCount, faces };
}

// Each digit of a face is a corner, counted from 1.
export const point = shape("point", 15, 0, 1, []);
export const line = shape("line", 1, 1, 2, [1, 2]);
export const triangle = shape("triangle", 2, 2, 3, [12, 23, 31]);
export const quadrangle = shape("quadrangle", 3, 2, 4, [12, 23, 34, 41]);
export const tetrahedron = shape("tetrahedron", 4, 3, 4, [143, 234, 124, 132]);
export const hexahedron = shape("hexahedron", 5, 3, 8, [1584, 5678, 2376, 1432, 1265, 3487]);
export const prism = shape("prism", 6, 3, 6, [1254, 2365, 1463, 132, 456]);
export const pyramid = shape("pyramid", 7, 3, 5, [125, 235, 345, 154, 1432]);

/** The `cellType` of a polygon or polyhedron that is none of the shapes. */
export const generalType = 0;

export const shapes: readonly Shape[] = [point, line, triangle, quadrangle, tetrahedron, hexahedron, prism, pyramid];

export const shapeByType: Shape[] = [];
for (const each of shapes) shapeByType[each.type] = each;

/** The type of a point, line or polygon with this many nodes. */
export function flatType(nodeCount: number): number {
  return nodeCount === 1 ? point.type : nodeCount <= 4 ? nodeCount - 1 : generalType;
}
