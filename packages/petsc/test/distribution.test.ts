import fc from "fast-check";
import { expect, test } from "vitest";
import { distribute } from "../src/solver/distribution.js";

const cell = fc.integer({ min: -1, max: 5 });

test("whatever the layout, each row goes to its cell's owner and each column gets one place, the same on all ranks", () => {
  const owners = fc.array(fc.nat(2), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell)), owners, (pairs, owner) => {
      const [rowElement, columnElement] = [0, 1].map((side) => Int32Array.from(pairs, (pair) => pair[side]));
      const layout = { rowElement, columnElement, elementCount: 6, fieldStart: Int32Array.of(0, pairs.length) };
      const parts = [0, 1, 2].map((rank) =>
        distribute(pairs.length, layout, Int32Array.from(owner), { rank, size: 3 }),
      );
      const everything = pairs.map((_, index) => index);
      expect(parts.flatMap(({ rows }) => [...rows]).sort((a, b) => a - b)).toEqual(everything);
      for (const [rank, { rows, placeOfColumn }] of parts.entries()) {
        for (const row of rows) expect(owner[rowElement[row]] ?? 0).toBe(rank);
        expect(parts.flatMap(({ columns }) => Array.from(columns, (column) => placeOfColumn[column]))).toEqual(
          everything,
        );
      }
    }),
    { seed: 1 },
  );
});
