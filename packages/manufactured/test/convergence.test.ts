import { fittedOrder, richardson } from "@arbalest/manufactured";
import { expect, test } from "vitest";

const spacings = [0.3, 0.1, 0.07];

test("the fitted order of a power law is its exponent", () => {
  expect(
    fittedOrder(
      spacings,
      spacings.map((h) => 5 * h ** 3.5),
    ),
  ).toBeCloseTo(3.5, 12);
});

test("Richardson's estimate finds order and limit on uneven spacings", () => {
  const estimate = richardson(
    spacings,
    spacings.map((h) => 7 - 2 * h ** 1.5),
  );
  expect(estimate).toEqual({
    order: expect.closeTo(1.5, 8),
    limit: expect.closeTo(7, 9),
    error: expect.closeTo(-2 * 0.07 ** 1.5, 9),
  });
});

test.each([[[1, 2, 1.5]], [[1, 1, 1]], [[1, 2, 4]]])("%j has no estimate", (values) => {
  expect(richardson([4, 2, 1], values)).toBeUndefined();
});
