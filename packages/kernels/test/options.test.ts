import { defaultKernelOptions, kernelOptionRequirement } from "@arbalest/kernels";
import { expect, test } from "vitest";

test("every default is in range", () => {
  for (const [name, value] of Object.entries(defaultKernelOptions)) {
    expect(kernelOptionRequirement(name, value), name).toBeUndefined();
  }
});

test("a value out of range gets the range in words", () => {
  expect(kernelOptionRequirement("polynomialOrder", 4)).toBe("one of 1, 2, 3");
  expect(kernelOptionRequirement("maximumSeparation", 2.5)).toMatch(/whole number/);
  expect(kernelOptionRequirement("weightSeparationMultiplier", 0)).toMatch(/above 0/);
  expect(kernelOptionRequirement("checkMinw", 1)).toBe("one of true, false");
});
