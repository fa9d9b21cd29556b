import type { KrylovMethod, KrylovProblem } from "./krylov-method.js";

/** The small problem min |β e₁ − H y| of GMRES, kept triangular by Givens rotations as columns of H arrive. */
class HessenbergLeastSquares {
  private readonly columns: number[][] = [];
  private readonly rotations: { cos: number; sin: number }[] = [];
  private readonly target: number[];

  constructor(beta: number) {
    this.target = [beta];
  }

  get residualNorm(): number {
    return Math.abs(this.target[this.columns.length]);
  }

  /** Returns false, and leaves the column out, if it depends on the earlier ones or is not finite. */
  addColumn(h: number[]): boolean {
    const j = this.columns.length;
    for (const [i, { cos, sin }] of this.rotations.entries()) {
      [h[i], h[i + 1]] = [cos * h[i] + sin * h[i + 1], cos * h[i + 1] - sin * h[i]];
    }
    const length = Math.hypot(h[j], h[j + 1]);
    if (!(length > 0 && Number.isFinite(length))) return false;
    const rotation = { cos: h[j] / length, sin: h[j + 1] / length };
    h[j] = length;
    this.target[j + 1] = -rotation.sin * this.target[j];
    this.target[j] *= rotation.cos;
    this.rotations.push(rotation);
    this.columns.push(h);
    return true;
  }

  solve(): number[] {
    const y = this.target.slice(0, this.columns.length);
    for (let j = y.length - 1; j >= 0; j--) {
      y[j] /= this.columns[j][j];
      for (let i = 0; i < j; i++) y[i] -= this.columns[j][i] * y[j];
    }
    return y;
  }
}

/** Flexible GMRES (Saad 1993), restarted every `restart` iterations. It holds two vectors per iteration of a cycle. */
export function gmres(restart: number): KrylovMethod {
  return (problem, solution) => {
    while (runCycle(problem, restart, solution));
  };
}

/** Returns whether another cycle is wanted; `problem.residual` is then up to date. */
function runCycle(problem: KrylovProblem, restart: number, solution: Float64Array): boolean {
  const { space, matrix, preconditioner, residual, weight, proceed } = problem;
  const basis = (j: number) => space.vector(2 * j);
  const direction = (j: number) => space.vector(2 * j + 1);

  const beta = space.norm(residual, weight);
  if (!(beta > 0)) return false;
  space.combine(basis(0), 1 / beta, residual, 0, residual);
  const leastSquares = new HessenbergLeastSquares(beta);
  let isWanted = true;
  for (let j = 0; j < restart && isWanted; j++) {
    const w = basis(j + 1);
    preconditioner.apply(basis(j), direction(j));
    space.multiply(matrix, direction(j), w);
    // Modified Gram–Schmidt. The last product is that of w with itself.
    const h = [space.dot(w, basis(0), weight)];
    for (let i = 0; i <= j; i++) h.push(space.addThenDot(w, -h[i], basis(i), basis(i + 1), weight));
    const length = Math.sqrt(h[j + 1]);
    h[j + 1] = length;
    isWanted = leastSquares.addColumn(h) && proceed(leastSquares.residualNorm) && length > 0;
    if (isWanted) space.combine(w, 1 / length, w, 0, w);
  }

  const [step, image] = [basis(0), basis(1)];
  step.fill(0);
  for (const [j, y] of leastSquares.solve().entries()) space.combine(step, 1, step, y, direction(j));
  space.combine(solution, 1, solution, 1, step);
  if (isWanted) {
    space.multiply(matrix, step, image);
    space.combine(residual, 1, residual, -1, image);
  }
  return isWanted;
}
