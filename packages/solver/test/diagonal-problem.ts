/** Uncoupled equations f(x_i, i) = 0, each its own block unless `oneBlock`. It counts the calls made. */
export function diagonalProblem(first, f, slope, { oneBlock = false, allowed = () => true, ...rest } = {}) {
  const x = Float64Array.from(first);
  const size = x.length;
  const start = oneBlock ? [0, size] : Array.from({ length: size + 1 }, (_, i) => i);
  const rowStart = Int32Array.from({ length: size + 1 }, (_, i) => i);
  const calls = { moveTo: 0, jacobian: 0 };
  return {
    x,
    calls,
    unknowns: { start, magnitudes: rest.unknownMagnitudes },
    equations: { start, magnitudes: rest.equationMagnitudes },
    readUnknowns: (out) => out.set(x),
    moveTo(values) {
      calls.moveTo++;
      x.set(values);
      return x.every(allowed) ? undefined : "not allowed";
    },
    readResidual: (out) => out.set(x.map(f)),
    jacobian() {
      calls.jacobian++;
      return { matrix: { size, rowStart, column: rowStart.subarray(0, size), value: x.map(slope) } };
    },
    ...rest,
  };
}

/** Solves a diagonal system as badly as its tolerance allows, and records the tolerances. */
export function laziestSolver() {
  const tolerances = [];
  return {
    tolerances,
    solve({ matrix, rightHandSide, rowWeight, tolerance }, solution) {
      tolerances.push(tolerance);
      const norm = Math.sqrt(rightHandSide.reduce((sum, b, i) => sum + (b * rowWeight[i]) ** 2, 0) / matrix.size);
      const left = norm > 0 ? Math.min(1, tolerance / norm) : 0;
      solution.set(rightHandSide.map((b, i) => ((1 - left) * b) / matrix.value[i]));
      return { method: "test", iterations: 1, residual: left * norm, converged: true };
    },
    dispose() {},
  };
}
