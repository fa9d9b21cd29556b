import { Field } from "@arbalest/compiler";
import { expect, test } from "vitest";
import { scratchFolder, solve, squareRoot } from "./helpers.js";

const featureOf = (extend, provides) => ({ provides, load: () => ({ extend }) });

test("a feature is loaded only for its statements", async () => {
  const unwanted = { provides: ["OVERLAP"], load: () => expect.unreachable() };
  let solves = 0;
  const counting = featureOf(
    () => ({
      linearSolver(usual) {
        const solver = usual();
        return { dispose: () => solver.dispose(), solve: (...args) => ++solves && solver.solve(...args) };
      },
    }),
    ["linearsolver=petsc"],
  );
  await solve(`${squareRoot}SOLVER_OPTIONS linearsolver=petsc`, { features: [unwanted, counting] });
  expect(solves).toBe(4);
});

test("an extension adds a name, an unknown and an equation", async () => {
  const cubeRoot = featureOf(({ mesh, algebra }) => {
    const root = new Field("<root>", mesh);
    const term = algebra.subtract(algebra.power(algebra.read(root), algebra.number(3)), algebra.number(27));
    return {
      lowering: { names: { "<root>": { centring: "none", units: undefined, value: () => algebra.read(root) } } },
      addToSystem: () => ({
        unknowns: [{ target: root, term: algebra.one }],
        equations: [{ target: new Field("<cube>", mesh), term }],
      }),
    };
  });
  const { run } = await solve(`NONE_UNKNOWN <x> "1"\nNONE_EQUATION <e> "<x>-2*<root>"`, { features: [cubeRoot] });
  expect(run.value("x")).toBeCloseTo(6, 9);
});

test("an extension sees each stage at its time, and each step accepted or rejected", async () => {
  const log = [];
  const logger = featureOf(({ time }) => ({
    beforeStage: () => log.push(time.time.values[0]),
    accept: () => log.push("accept"),
    reject: () => log.push("reject"),
  }));
  await solve(`TIME_OPTIONS scheme=euler,dt=1,end=1\nNONE_DERIVED <d> "sqrt(0.75-<timestepsize>*pos(<time>-0.1))"`, {
    features: [logger],
  });
  expect(log).toEqual([1, "reject", 0.5, "accept", 1, "accept"]);
});

test("an extension's state comes back from a restart file", async () => {
  const restored = [];
  const keeper = featureOf(() => ({
    save: () => ({ numbers: { kept: [1 / 3] } }),
    restore: (saved) => restored.push(saved?.numbers("kept")),
  }));
  const options = { files: scratchFolder(), features: [keeper] };
  await solve(`GRID "line(2)"\nTIME_OPTIONS dt=1,end=1`, options);
  await solve(`MSH_FILE "output/previous/output.1.msh"\nTIME_OPTIONS dt=1,end=2`, options);
  expect(restored).toEqual([undefined, [1 / 3]]);
});
