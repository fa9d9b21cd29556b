import { createKernels } from "@arbalest/kernels";
import { buildMesh, gridSource } from "@arbalest/mesh";
import { expect, test } from "vitest";

const mesh = buildMesh([gridSource("annulus(4,12)")]);

test("a whole kernel is built once, and a partial one never stands in for it", () => {
  const kernels = createKernels(mesh);
  const centres = new Uint8Array(mesh.cellCount).fill(1, 0, 3);
  const [partial, y] = kernels.build("cell", [{ l: 1, centres }, { l: 2 }]);
  const [x, yAgain] = kernels.build("cell", [{ l: 1 }, { l: 2 }]);
  expect(yAgain).toBe(y);
  expect(x.index.length).toBeGreaterThan(partial.index.length);
  expect(x).toEqual(createKernels(mesh).build("cell", [{ l: 1 }])[0]);
  expect(kernels.build("face", [{ l: 2 }])[0].rowStart).toHaveLength(mesh.faceCount + 1);
});

test("a derivative across a flat mesh is as empty as fitting it would find", () => {
  const [shortcut, fitted] = createKernels(mesh).build("cell", [{ l: 3 }, { l: 3, offsets: true }]);
  expect(shortcut.rowStart).toEqual(fitted.rowStart);
});
