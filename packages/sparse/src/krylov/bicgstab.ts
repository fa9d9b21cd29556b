import type { KrylovProblem } from "./krylov-method.js";

/** BiCGStab (van der Vorst 1992), preconditioned on the right. Each half step counts as an iteration. */
export function bicgstab(problem: KrylovProblem, solution: Float64Array): void {
  const { space, matrix, preconditioner, residual, weight, proceed } = problem;
  const [shadow, p, v, z, t] = [0, 1, 2, 3, 4].map((index) => space.vector(index));

  /** Moves along z, whose image under A is `image`, and says whether to go on. */
  function advance(step: number, image: Float64Array): boolean {
    if (!Number.isFinite(step) || step === 0) return false;
    space.combine(solution, 1, solution, step, z);
    return proceed(Math.sqrt(space.addThenDot(residual, -step, image, residual, weight)));
  }

  shadow.set(residual);
  p.set(residual);
  let rho = space.dot(shadow, residual, weight);
  for (;;) {
    preconditioner.apply(p, z);
    space.multiply(matrix, z, v);
    const alpha = rho / space.dot(shadow, v, weight);
    if (!advance(alpha, v)) return;

    preconditioner.apply(residual, z);
    space.multiply(matrix, z, t);
    const omega = space.dot(t, residual, weight) / space.dot(t, t, weight);
    if (!advance(omega, t)) return;

    const nextRho = space.dot(shadow, residual, weight);
    space.combine(p, 1, p, -omega, v);
    space.combine(p, 1, residual, (nextRho / rho) * (alpha / omega), p);
    rho = nextRho;
  }
}
