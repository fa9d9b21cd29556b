import { Newton } from "@arbalest/solver";
import { SingularMatrixError } from "@arbalest/sparse";
import { describe, expect, test } from "vitest";
import { diagonalProblem, laziestSolver } from "./diagonal-problem.js";

function run(problem, options = {}, solver = laziestSolver()) {
  const newton = new Newton(problem, solver, options);
  return { newton, steps: [...newton.iterate()], solver };
}
const squareRoot = (first, more) =>
  diagonalProblem(
    first,
    (x) => x * x - 2,
    (x) => 2 * x,
    more,
  );
const arctangent = (more) => diagonalProblem([10], Math.atan, (x) => 1 / (1 + x * x), more);

describe("the loop", () => {
  test("follows Heron's iterates, with one Jacobian and one evaluation a step", () => {
    const problem = squareRoot([1]);
    const iterates = [];
    for (const _ of new Newton(problem, laziestSolver()).iterate()) iterates.push(problem.x[0]);
    [3 / 2, 17 / 12, 577 / 408, 665857 / 470832].forEach((x, k) => {
      expect(iterates[k]).toBeCloseTo(x, 14);
    });
    expect(problem.calls).toEqual({ moveTo: 4, jacobian: 4 });
  });

  test("solves once from an exact solution, or never if no step is demanded", () => {
    expect(run(squareRoot([Math.SQRT2])).solver.tolerances).toHaveLength(1);
    const { newton, solver } = run(squareRoot([Math.SQRT2]), { minSteps: 0 });
    expect([newton.converged, solver.tolerances.length]).toEqual([true, 0]);
    expect(run(squareRoot([1]), { minSteps: 0 }).newton.step).toBe(4);
  });

  test("running out of steps is not a failure", () => {
    const { newton } = run(squareRoot([1]), { maxSteps: 2 });
    expect([newton.step, newton.converged, newton.failure]).toEqual([2, false, undefined]);
  });

  test("an empty problem takes the least number of steps", () => {
    const { newton } = run(squareRoot([]), { minSteps: 3 });
    expect([newton.step, newton.residual, newton.converged]).toEqual([3, 0, true]);
  });

  test("convergence is judged after lagged terms are updated", () => {
    let lagged = 0;
    const problem = diagonalProblem(
      [1],
      (x) => x - Math.cos(lagged),
      () => 1,
    );
    problem.updateLagged = () => {
      lagged = problem.x[0];
    };
    run(problem);
    expect(problem.x[0]).toBeCloseTo(0.7390851332, 9);
  });

  test("the problem's own test ends the loop sooner", () => {
    const problem = squareRoot([1], { isConverged: () => Math.abs(problem.x[0] - Math.SQRT2) < 0.01 });
    expect(run(problem).newton.step).toBe(2);
  });
});

describe("magnitudes", () => {
  test("are rms(x) for an unknown, and the rms of max(|F|, |J| M) for an equation", () => {
    const { newton } = run(squareRoot([0.1, 3], { oneBlock: true }), { maxSteps: 1 });
    const magnitude = Math.sqrt((0.01 + 9) / 2);
    expect(newton.unknownMagnitudes[0]).toBeCloseTo(magnitude, 12);
    expect(newton.equationMagnitudes[0]).toBeCloseTo(Math.sqrt((1.99 ** 2 + (6 * magnitude) ** 2) / 2), 12);
  });

  test("move within the clamp, unless static or held", () => {
    const equationMagnitudes = [
      { initial: 100 },
      { initial: 100, holdFirstStep: true },
      { initial: 100, dynamic: false },
    ];
    const unknownMagnitudes = [{ initial: 8, dynamic: true }, { initial: 8 }, undefined];
    const { newton } = run(squareRoot([1, 1, 1], { equationMagnitudes, unknownMagnitudes }), { maxSteps: 2 });
    expect([...newton.unknownMagnitudes]).toEqual([2, 8, 1]);
    expect([...newton.equationMagnitudes]).toEqual([100 / 1.1 / 1.1, 100 / 1.1, 100]);
  });

  test("an unknown that starts at zero has magnitude 1", () => {
    expect(
      run(
        diagonalProblem(
          [0],
          (x) => x - 5,
          () => 1,
        ),
      ).newton.unknownMagnitudes[0],
    ).toBe(1);
  });

  test("a magnitude does not follow an overshoot", () => {
    const overshooting = squareRoot([1e-4]);
    expect(run(overshooting, { backstepping: false }).newton.unknownMagnitudes[0]).toBe(1e-4);
  });

  test("large errors can be given more weight", () => {
    const fixed = [{ initial: 1, dynamic: false }];
    const problem = squareRoot([1, Math.SQRT2], { oneBlock: true, equationMagnitudes: fixed });
    const { newton } = run(problem, { maxSteps: 1, largeErrorWeight: 3 });
    expect(newton.residual).toBeCloseTo((0.25 * (2 * 0.25 + 3)) / (0.25 + 3) / Math.SQRT2, 12);
  });
});

describe("back-stepping", () => {
  test("rescues the arctangent, which plain Newton loses", () => {
    const problem = arctangent();
    const { newton, steps } = run(problem);
    expect(newton.converged).toBe(true);
    expect(problem.x[0]).toBeCloseTo(0, 9);
    // The full step is 101 atan(10) = 148.6, and |x| must fall below 10.
    expect(steps[0]).toMatchObject({ lambda: 1 / 8, trials: 4 });
    expect(run(arctangent(), { backstepping: false }).newton.converged).toBe(false);
  });

  test("starts from twice the last λ, or from 1 if λ is not sticky", () => {
    const firstLambda = ({ lambda, trials }) => lambda * 2 ** (trials - 1);
    expect(firstLambda(run(arctangent()).steps[1])).toBe(1 / 4);
    expect(firstLambda(run(arctangent(), { lambdaDoublings: Number.POSITIVE_INFINITY }).steps[1])).toBe(1);
  });

  test("a cautious step keeps λ d R below its factor", () => {
    const { steps } = run(squareRoot([1]), { cautionFactor: 1e-2, maxSteps: 1 });
    expect(steps[0].lambda).toBe(1 / 32);
  });

  test("a fault shortens the step, and is reported if no step will do", () => {
    const logarithm = diagonalProblem([10], Math.log, (x) => 1 / x, { allowed: (x) => x > 0 });
    expect(run(logarithm).steps[0].lambda).toBe(1 / 4);
    const { newton } = run(squareRoot([1], { allowed: (x) => x <= 1 }));
    expect(newton.failure).toEqual({ kind: "stalled", last: { kind: "fault", fault: "not allowed" } });
  });

  test("a rise is accepted near a false root only if that is allowed", () => {
    const rootless = () =>
      diagonalProblem(
        [3],
        (x) => x * x + 2,
        (x) => 2 * x,
      );
    expect(run(rootless(), { maxSteps: 40 }).newton).toMatchObject({ step: 40, failure: undefined });
    expect(run(rootless(), { maxSteps: 40, falseRootFactor: 0 }).newton.failure.kind).toBe("stalled");
  });

  test("can be interrupted", () => {
    expect(run(arctangent({ isInterrupted: () => true })).newton.failure).toEqual({ kind: "interrupted" });
  });
});

describe("failures", () => {
  test("locate an idle equation, an infinite derivative and a singular pivot", () => {
    const idle = diagonalProblem(
      [1, 1],
      (x, i) => (i ? 0 : x),
      (_, i) => (i ? 0 : 1),
    );
    expect(run(idle).newton.failure).toMatchObject({ kind: "singular", row: 1 });
    const cusp = diagonalProblem(
      [1, 0],
      (x) => Math.sqrt(x) - 1,
      (x) => 0.5 / Math.sqrt(x),
    );
    expect(run(cusp).newton.failure).toEqual({ kind: "derivative", row: 1 });
    const singular = {
      solve() {
        throw new SingularMatrixError("pivot", -1, 0);
      },
    };
    expect(run(squareRoot([1]), {}, singular).newton.failure).toMatchObject({ kind: "singular", column: 0 });
  });
});

describe("inexact solves", () => {
  const first = Array.from({ length: 50 }, (_, i) => 1 + i);
  const inexact = { exactUpTo: 0 };

  test("start loose, and cost at most one step more than exact ones", () => {
    const problem = squareRoot(first, { oneBlock: true });
    const { newton, solver } = run(problem, inexact);
    expect(newton.step).toBeLessThanOrEqual(run(squareRoot(first, { oneBlock: true })).newton.step + 1);
    expect(solver.tolerances[0]).toBeGreaterThan(1e-5);
    expect(Math.max(...problem.x.map((x) => Math.abs(x - Math.SQRT2)))).toBeLessThan(1e-7);
  });

  test("find a solution that is far smaller than its magnitude", () => {
    const problem = diagonalProblem(
      [0, 0],
      (x) => x - 1e-15,
      () => 1,
      { linear: true },
    );
    run(problem, inexact);
    expect(problem.x[0] / 1e-15).toBeCloseTo(1, 6);
  });

  test("a linear problem takes two steps, and one once it is known to be linear", () => {
    let target = 3;
    const linear = (more) =>
      diagonalProblem(
        first,
        (x) => x - target,
        () => 1,
        { oneBlock: true, ...more },
      );
    expect(run(linear({ linear: true }), inexact).newton.step).toBe(1);
    const { newton } = run(linear(), inexact);
    expect(newton.step).toBe(2);
    target = 4;
    expect([newton.solve(), newton.step]).toEqual([true, 1]);
  });
});
