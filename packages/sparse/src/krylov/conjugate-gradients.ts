import type { KrylovProblem } from "./krylov-method.js";

/** Flexible conjugate gradients (Notay 2000), for a symmetric definite matrix. */
export function conjugateGradients(problem: KrylovProblem, solution: Float64Array): void {
  const { space, matrix, preconditioner, residual, weight, proceed } = problem;
  const [z, p, ap] = [0, 1, 2].map((index) => space.vector(index));
  preconditioner.apply(residual, p);
  for (;;) {
    space.multiply(matrix, p, ap);
    const curvature = space.dot(p, ap);
    const step = space.dot(p, residual) / curvature;
    if (!Number.isFinite(step)) return;
    space.combine(solution, 1, solution, step, p);
    if (!proceed(Math.sqrt(space.addThenDot(residual, -step, ap, residual, weight)))) return;
    preconditioner.apply(residual, z);
    space.combine(p, 1, z, -space.dot(z, ap) / curvature, p);
  }
}
