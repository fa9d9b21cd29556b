// Installs the product as users do, in empty folders outside the checkout. It takes a minute and the npm registry.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { root, scratchFolder } from "./command.js";

// What npm and pnpm tell their scripts about this workspace must not reach the installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|execpath|config_(local_prefix|user_agent))|pnpm_)/i.test(name),
  ),
);
const slow = { timeout: 600_000 };
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe", ...slow });

function installed(...specifiers) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...specifiers);
  return folder;
}

function tarballs(...names) {
  const folder = scratchFolder();
  const filters = names.flatMap((name) => ["--filter", name]);
  run(root, "pnpm", ...filters, "pack", "--pack-destination", folder);
  return readdirSync(folder).map((file) => join(folder, file));
}

function expectSolvesWithTemplate(folder) {
  const input =
    'INCLUDE_TEMPLATE "fluid_properties/water"\nUNKNOWN <volume> "1"\nEQUATION <tonne> "<rho>*<volume>-1000"';
  writeFileSync(join(folder, "case.arb"), input);
  const { outputs } = JSON.parse(run(folder, join(folder, "node_modules/.bin/arbalest"), "case.arb", "--json"));
  expect(outputs["<volume>"]).toBeCloseTo(1000 / 997.045, 4);
}

test("the command installs from its tarball", slow, () => {
  expectSolvesWithTemplate(installed(...tarballs("@arbalest/cli")));
});

test("the command installs from a git URL", slow, ({ skip }) => {
  skip(!process.env.CI && !existsSync(join(root, ".git")), "this is not a git checkout");
  const commit = run(root, "git", "rev-parse", "HEAD").trim();
  expectSolvesWithTemplate(installed(`git+${pathToFileURL(root).href.replace(/\/$/, "")}#${commit}`));
});

test("the mesh reader and the kernel builder install without the rest", slow, () => {
  const folder = installed(...tarballs("@arbalest/kernels..."));
  copyFileSync(join(root, "tests/conformance/meshes/square_tri.msh"), join(folder, "square.msh"));
  writeFileSync(
    join(folder, "slope.mjs"),
    `import { readFileSync } from "node:fs";
    import { createKernels } from "@arbalest/kernels";
    import { buildMesh } from "@arbalest/mesh";
    import { readMsh } from "@arbalest/msh";
    const mesh = buildMesh([{ name: "square", msh: readMsh(readFileSync("square.msh"), "square.msh") }]);
    const [{ rowStart, index, weight }] = createKernels(mesh).build("cell", [{ l: 1 }]);
    let slope = 0;
    for (let k = rowStart[7]; k < rowStart[8]; k++) slope += weight[k] * 3 * mesh.cellX[3 * index[k]];
    console.log(slope);`,
  );
  expect(Number(run(folder, process.execPath, "slope.mjs"))).toBeCloseTo(3, 9);
  expect(readdirSync(join(folder, "node_modules/@arbalest"))).not.toContain("expression");
});
