import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runProgram } from "./command.js";
import { projectFolder } from "./workspaces.js";

// The delay leaves V8's optimiser at work when the script ends. Without `guardExit`, about half of such runs hang.
test("a script that ends straight after building kernels exits", () => {
  const cwd = projectFolder();
  writeFileSync(
    join(cwd, "kernels.mjs"),
    `import { createKernels } from "@arbalest/kernels";
    import { buildMesh, gridSource } from "@arbalest/mesh";
    const mesh = buildMesh([gridSource("disk(8)")]);
    globalThis.values = new Float64Array(2 ** 20);
    const [{ rowStart }] = createKernels(mesh).build("face", [{ l: 1 }]);
    console.log(rowStart.length - mesh.faceCount);`,
  );
  for (let attempt = 0; attempt < 10; attempt++) {
    const run = runProgram(process.execPath, ["--concurrent-recompilation-delay=20", "kernels.mjs"], {
      cwd,
      timeout: 20_000,
    });
    expect([run.status, run.screen]).toEqual([0, "1\n"]);
  }
});
