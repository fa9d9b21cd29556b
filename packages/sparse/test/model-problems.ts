// Finite-volume systems on regular grids, in the form that a Jacobian has: equations per unit volume, boundary
// unknowns with equations of their own, and rows in another order than their unknowns.

function assemble(rows: { element: number; entries: [number, number][] }[], layout) {
  const rowStart = new Int32Array(rows.length + 1);
  const columns: number[] = [];
  const values: number[] = [];
  for (const [index, { entries }] of rows.entries()) {
    for (const [column, value] of entries.sort((a, b) => a[0] - b[0])) {
      if (columns.length > rowStart[index] && columns.at(-1) === column) values[values.length - 1] += value;
      else {
        columns.push(column);
        values.push(value);
      }
    }
    rowStart[index + 1] = columns.length;
  }
  const matrix = { size: rows.length, rowStart, column: Int32Array.from(columns), value: Float64Array.from(values) };
  return { matrix, layout: { ...layout, rowElement: Int32Array.from(rows, (row) => row.element) } };
}

/** Cells of the unit square or cube, each with its faces; a face on the boundary leads to a boundary element. */
function grid(n: number, dimension: number) {
  const cellCount = n ** dimension;
  const positions = Array.from({ length: cellCount }, (_, cell) =>
    [0, 1, 2].map((axis) => (axis < dimension ? ((Math.floor(cell / n ** axis) % n) + 0.5) / n : 0)),
  );
  const boundary = [];
  const faces = positions.map((_, cell) =>
    Array.from({ length: 2 * dimension }, (_, face) => {
      const [axis, side] = [face >> 1, face & 1 ? 1 : -1];
      const index = (Math.floor(cell / n ** axis) % n) + side;
      if (index >= 0 && index < n) return { axis, side, other: cell + side * n ** axis, gap: 1 / n, isInner: true };
      const other = cellCount + boundary.length;
      boundary.push({ cell, axis, side, element: other });
      return { axis, side, other, gap: 0.5 / n, isInner: false };
    }),
  );
  for (const { cell, axis, side } of boundary) positions.push(positions[cell].with(axis, (side + 1) / 2));
  return { cellCount, elementCount: positions.length, positions, faces, boundary };
}

function layoutOf({ cellCount, elementCount, positions }, fieldCount: number, globalCount = 0) {
  const size = fieldCount * elementCount;
  const fieldStart = Array.from({ length: fieldCount + 1 }, (_, field) => field * elementCount);
  return {
    elementCount,
    elementPosition: Float64Array.from(positions.flat()),
    elementVolume: new Float64Array(elementCount).fill(1 / cellCount, 0, cellCount),
    columnElement: Int32Array.from({ length: size + globalCount }, (_, j) => (j < size ? j % elementCount : -1)),
    fieldStart: Int32Array.from(globalCount ? [...fieldStart, size + globalCount] : fieldStart),
  };
}

/** div(k grad T) − div(u T) − decay T, upwinded, with T fixed on the faces that `isFixed` picks and level elsewhere. */
export function transport(n: number, dimension: number, options = {}) {
  const { conductivity = () => 1, velocity = [0, 0, 0], decay = 0, isFixed = ({ axis }) => axis === 0 } = options;
  const mesh = grid(n, dimension);
  const k = mesh.positions.map(conductivity);
  const rows = mesh.boundary.map((face) => ({
    element: face.element,
    entries: isFixed(face)
      ? [[face.element, 1]]
      : [
          [face.element, 2 * n],
          [face.cell, -2 * n],
        ],
  }));
  for (const [cell, faces] of mesh.faces.entries()) {
    const entries = [[cell, -decay]];
    for (const { axis, side, other, gap } of faces) {
      const conductance = (2 * n * k[cell] * k[other]) / (k[cell] + k[other]) / gap;
      const outflow = n * side * velocity[axis];
      entries.push([other, conductance], [cell, -conductance], [outflow > 0 ? cell : other, -outflow]);
    }
    rows.push({ element: cell, entries });
  }
  return assemble(rows, layoutOf(mesh, 1));
}

/** Oseen flow between walls, collocated and stabilised. With `fixesLevel`, a dense row and column set the pressure. */
export function closedFlow(n: number, dimension: number, { viscosity = 0.01, fixesLevel = true } = {}) {
  const mesh = grid(n, dimension);
  const at = (field: number, element: number) => field * mesh.elementCount + element;
  const pressure = dimension;
  const mobility = 1 / (2 * n + 4 * viscosity * n * n);
  const rows = [];
  for (const [cell, faces] of mesh.faces.entries()) {
    const [x, y] = mesh.positions[cell];
    const wind = [0.5 - y, x - 0.5, 0];
    const faceValue = (field, { other, isInner }, factor) =>
      isInner ? [cell, other].map((element) => [at(field, element), factor / 2]) : [[at(field, other), factor]];
    const slope = (field, { other, gap }, factor) => [
      [at(field, other), factor / gap],
      [at(field, cell), -factor / gap],
    ];
    const mass = faces.flatMap((face) => [
      ...faceValue(face.axis, face, n * face.side),
      ...(face.isInner ? slope(pressure, face, -n * mobility) : []),
    ]);
    rows.push({ element: cell, entries: fixesLevel ? [...mass, [at(pressure + 1, 0), -1]] : mass });
    for (let field = 0; field < dimension; field++) {
      const entries = faces.flatMap((face) => [
        ...slope(field, face, -n * viscosity),
        ...faceValue(field, face, n * face.side * wind[face.axis]),
        ...(face.axis === field ? faceValue(pressure, face, n * face.side) : []),
      ]);
      rows.push({ element: cell, entries });
    }
  }
  for (const { cell, element } of mesh.boundary) {
    rows.push({
      element,
      entries: [
        [at(pressure, element), 2 * n],
        [at(pressure, cell), -2 * n],
      ],
    });
    for (let field = 0; field < dimension; field++) rows.push({ element, entries: [[at(field, element), 1]] });
  }
  if (fixesLevel)
    rows.push({ element: -1, entries: mesh.faces.map((_, cell) => [at(pressure, cell), 1 / mesh.cellCount]) });
  return assemble(rows, layoutOf(mesh, dimension + 1, fixesLevel ? 1 : 0));
}

export function multiply({ size, rowStart, column, value }, x: Float64Array): Float64Array {
  const product = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) product[row] += value[k] * x[column[k]];
  }
  return product;
}

export function rms(vector: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, entry) => sum + entry * entry, 0) / vector.length);
}

/** The system whose solution is a smooth field with some noise on it, to be solved to `reduction` of its residual. */
export function withKnownSolution({ matrix, layout }, reduction = 1e-10) {
  const exact = Float64Array.from(layout.columnElement, (element, column) => {
    const [x, y, z] = layout.elementPosition.subarray(3 * Math.max(0, element));
    return Math.sin(3 * x + y) + y * z + 1e-4 * Math.sin(column ** 2);
  });
  const rightHandSide = multiply(matrix, exact);
  return { matrix, layout, rightHandSide, tolerance: reduction * rms(rightHandSide), exact };
}

export function residualOf({ matrix, rightHandSide }, x: Float64Array): number {
  return rms(multiply(matrix, x).map((entry, row) => entry - rightHandSide[row]));
}
