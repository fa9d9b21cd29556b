import fc from "fast-check";
import { expect, test } from "vitest";
import { dense, overRegion, ring } from "./ring.js";

/** Random terms, as functions of the ring and its fields, for each context centring. */
const { cell: cellTerm, face: faceTerm } = fc.letrec((tie) => {
  const arithmetic = (self) => [
    fc.tuple(fc.constantFrom("add", "subtract", "multiply"), self, self).map(
      ([op, x, y]) =>
        (r) =>
          r.algebra[op](x(r), y(r)),
    ),
    fc.tuple(self, self).map(
      ([x, y]) =>
        (r) =>
          r.algebra.divide(x(r), r.algebra.call("cosh", [r.algebra.call("sin", [y(r)])])),
    ),
    fc.tuple(fc.constantFrom("sin", "tanh", "atan"), self).map(
      ([name, x]) =>
        (r) =>
          r.algebra.call(name, [x(r)]),
    ),
    fc.tuple(fc.constantFrom("max", "min"), self, self).map(
      ([name, x, y]) =>
        (r) =>
          r.algebra.call(name, [x(r), y(r)]),
    ),
    fc.tuple(self, self, self).map(
      ([c, x, y]) =>
        (r) =>
          r.algebra.choice(r.algebra.subtract(c(r), r.half), x(r), y(r)),
    ),
  ];
  const reduced = fc.tuple(fc.constantFrom("sum", "product", "max", "min"), tie("cell"), tie("face"));
  const options = { depthSize: "medium", maxDepth: 4, depthIdentifier: "term" };
  return {
    cell: fc.oneof(
      options,
      fc.constantFrom("u", "s").map((name) => (r) => r[name]),
      ...arithmetic(tie("cell")),
      reduced.map(([reduction, start, body]) => (r) => {
        const range = { kind: "stencil", stencil: r.divergence };
        return r.algebra.loop({ reduction, range, binder: "faces", start: start(r), body: body(r) });
      }),
      tie("cell").map((body) => (r) => overRegion(r.algebra, "sum", r.cells, r.algebra.zero, body(r))),
    ),
    face: fc.oneof(
      options,
      fc.constant((r) => r.flux),
      ...arithmetic(tie("face")),
      tie("cell").map((body) => (r) => r.algebra.weightedSum(r.average, body(r))),
      fc.tuple(fc.constantFrom("up", "down"), tie("cell")).map(
        ([side, body]) =>
          (r) =>
            r.algebra.move(r[side], body(r)),
      ),
    ),
  };
});

test("the Jacobian of random terms matches central differences", () => {
  const property = fc.property(faceTerm, cellTerm, cellTerm, (derivedTerm, balanceTerm, globalTerm) => {
    const base = ring(5);
    const { algebra: a, compiler, field, cells, faces } = base;
    const [u, s, flux] = [field("<u>", cells), field("<s>", undefined), field("<flux>", faces)];
    const early = { ...base, u: a.read(u), s: a.read(s), flux: a.move(base.up, a.read(u)), half: a.number(0.4321) };
    const late = { ...early, flux: a.read(flux) };
    const deriveds = [{ target: flux, term: derivedTerm(early) }];
    const balance = { target: field("<balance>", cells), term: balanceTerm(late) };
    const total = overRegion(a, "sum", cells, a.zero, a.multiply(a.read(balance.target), globalTerm(late)));
    const equations = [balance, { target: field("<global>", undefined), term: total }];
    const system = compiler.system({ unknowns: [u, s], deriveds, equations });
    const residual = (x) => {
      system.columns.scatter(x);
      for (const formula of [...deriveds, ...equations]) compiler.evaluate(formula);
      const values = new Float64Array(6);
      system.rows.gather(values);
      return values;
    };
    // The second point takes other branches, so the pattern has to grow.
    for (const x of [
      Float64Array.of(0.3, 0.9, -0.6, 0.7, 0.15, 0.55),
      Float64Array.of(0.8, -0.2, 0.65, 0.1, 1.1, 0.25),
    ]) {
      residual(x);
      const exact = dense(system.assemble().matrix);
      for (let j = 0; j < 6; j++) {
        const [above, below] = [1e-6, -1e-6].map((step) => residual(x.with(j, x[j] + step)));
        for (let i = 0; i < 6; i++) {
          const scale = 1 + Math.abs(exact[i][j]) + Math.abs(above[i]);
          expect(Math.abs((above[i] - below[i]) / 2e-6 - exact[i][j]) / scale).toBeLessThan(1e-6);
        }
      }
    }
  });
  fc.assert(property, { seed: 20261218, numRuns: 300 });
});

function diffusion(n, options = {}) {
  const base = ring(n, options);
  const { algebra: a, compiler, field, cells, faces, average, divergence } = base;
  const [u, k, flux] = [field("<u>", cells, Math.sin), field("<k>", undefined, () => 2), field("<flux>", faces)];
  const derived = { target: flux, term: a.multiply(a.read(k), a.weightedSum(average, a.read(u))) };
  const equation = { target: field("<e>", cells), term: a.add(a.weightedSum(divergence, a.read(flux)), a.read(u)) };
  return {
    ...base,
    u,
    k,
    derived,
    equation,
    system: compiler.system({ unknowns: [u], deriveds: [derived], equations: [equation] }),
  };
}

test("constant rows are computed once, and again when a coefficient changes", () => {
  const { system, u, k } = diffusion(8);
  const { version, matrix } = system.assemble();
  u.touch();
  expect(system.linear).toBe(true);
  expect(system.assemble().version).toBe(version);
  k.values[0] = 16;
  const changed = system.assemble();
  expect(changed.version).not.toBe(version);
  expect(changed.matrix.column).toBe(matrix.column);
  expect(dense(changed.matrix)[3]).toEqual([0, 1, -10, 1, 10, -1, 0, 0]);
});

test("a held formula has no derivative until it is released", () => {
  const { system, derived } = diffusion(8);
  const whole = dense(system.assemble().matrix);
  expect(dense(system.assemble(new Set([derived])).matrix)[3]).toEqual([0, 0, 0, 1, 0, 0, 0, 0]);
  expect(dense(system.assemble().matrix)).toEqual(whole);
});

test("a product keeps its derivative when one factor is zero", () => {
  const { algebra: a, compiler, field, cells, region } = ring(3);
  const u = field("<u>", cells, (i) => 2 * i);
  const equations = [
    { target: field("<product>", undefined), term: overRegion(a, "product", cells, a.one, a.read(u)) },
    {
      target: field(
        "<rest>",
        region("<two>", "cell", (i) => i > 0),
      ),
      term: a.frozen(a.read(u)),
    },
  ];
  const system = compiler.system({ unknowns: [u], deriveds: [], equations });
  expect(dense(system.assemble().matrix)).toEqual([
    [8, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ]);
  expect(system.linear).toBe(false);
});

test("rows follow equations whose regions change", () => {
  const { algebra: a, compiler, field, cells, region } = ring(3);
  const u = field("<u>", cells);
  const [active, idle] = [(i) => i < 2, (i) => i === 2].map((keep) => region("<part>", "cell", keep, cells));
  const equations = [active, idle].map((on, e) => ({
    target: field("<e>", on),
    term: a.multiply(a.number(e + 2), a.read(u)),
  }));
  const system = compiler.system({ unknowns: [u], deriveds: [], equations });
  expect(dense(system.assemble().matrix)).toEqual([
    [2, 0, 0],
    [0, 2, 0],
    [0, 0, 3],
  ]);
  active.assign([2]);
  idle.assign([0, 1]);
  expect(dense(system.assemble().matrix)).toEqual([
    [0, 0, 2],
    [3, 0, 0],
    [0, 3, 0],
  ]);
  expect(system.rows.locate(2)).toEqual({ field: equations[1].target, element: 1 });
});

test("a process assembles its own rows, from kernels on its part and a halo", () => {
  const whole = dense(diffusion(20).system.assemble().matrix);
  const owned = Uint8Array.from({ length: 20 }, (_, i) => (i >= 5 && i < 10 ? 1 : 0));
  const part = diffusion(20, { partition: { rank: 1, size: 4, owned: () => owned, sum() {}, maximum() {} } });
  const rows = dense(part.system.assemble().matrix);
  expect(rows).toEqual(whole.map((row, i) => (owned[i] ? row : row.map(() => 0))));
  expect(part.requests.filter(({ key }) => key === "average")).toEqual([{ key: "average", rows: [4, 5, 6, 7, 8, 9] }]);
});
