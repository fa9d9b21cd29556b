import { totalmem } from "node:os";
import { sharedUint8 } from "@arbalest/threads";
import { expect, test, vi } from "vitest";

test("shared arrays that are no longer used are collected, though little else is allocated", async () => {
  const first = new WeakRef(sharedUint8(2 ** 20).buffer);
  // A weak reference holds its target until the end of the turn.
  await new Promise((resolve) => setTimeout(resolve));
  for (let k = 0; k < 16; k++) sharedUint8(2 ** 26);
  expect(first.deref()).toBeUndefined();
});

test("a large array is refused once the process all but fills the machine", () => {
  const inUse = vi.spyOn(process.memoryUsage, "rss").mockReturnValue(0.9 * totalmem());
  expect(() => sharedUint8(2 ** 26)).toThrow("allocation failed");
  inUse.mockRestore();
  expect(sharedUint8(2 ** 26)).toHaveLength(2 ** 26);
});
