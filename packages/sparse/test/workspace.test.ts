import { serialPool } from "@arbalest/threads";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../src/loops/heap.js";
import { Workspace } from "../src/loops/workspace.js";
import { chooseStrategies } from "../src/strategy/choice.js";
import { residualOf, rms, transport, withKnownSolution } from "./model-problems.js";

test("live arrays never overlap, new ones are zero, and freed space is whole again", () => {
  const steps = fc.array(fc.record({ length: fc.nat(3000), release: fc.option(fc.nat()) }), { maxLength: 40 });
  const property = fc.property(steps, (list) => {
    const heap = new Heap(2 ** 16, serialPool);
    const root = new Workspace(heap);
    const live = [];
    for (const [index, { length, release }] of list.entries()) {
      const workspace = root.child();
      const array = workspace.int32(length);
      expect(array.every((entry) => entry === 0)).toBe(true);
      live.push({ workspace, array: array.fill(index + 1), mark: index + 1 });
      if (release !== null && release % 2) live.splice(release % live.length, 1)[0].workspace.release();
    }
    for (const { array, mark } of live) expect(array.every((entry) => entry === mark)).toBe(true);
    root.release();
    expect(heap.holds([root.uint8(2 ** 16 - 64)])).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test.each(["cg", "gmres"])("with the heap full, %s takes the same steps in JavaScript", (method) => {
  const system = withKnownSolution(transport(51, 2));
  const { matrix, layout, rightHandSide } = system;
  const [inHeap, outside] = [2 ** 26, 0].map((capacity) => {
    const workspace = new Workspace(new Heap(capacity, serialPool));
    const strategy = chooseStrategies(matrix, layout, method, workspace).rungs[0](matrix);
    strategy.setUp(matrix);
    const x = new Float64Array(matrix.size);
    const norms = [];
    strategy.improve(rightHandSide.slice(), new Float64Array(matrix.size).fill(1), x, (norm) => norms.push(norm) < 10);
    expect(residualOf(system, x)).toBeLessThan(1e-3 * rms(rightHandSide));
    workspace.release();
    return norms;
  });
  for (const [k, norm] of inHeap.entries()) expect(outside[k] / norm).toBeCloseTo(1, 6);
});
