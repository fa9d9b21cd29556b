import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Simulation } from "arbalest";
import { expect, onTestFinished, test } from "vitest";

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

const grid = 'GRID "rectangle(2,2)"';
const moving = 'CELL_DERIVED_REGION <moving> "all"';

/** The fault is in the last line, unless another is given. */
test.for([
  [`${moving}\nCELL_UNKNOWN <u> ON <moving>`, "input/dynamic-region", "the unknown <u> needs a static region"],
  [`${moving}\nCELL_EQUATION <e> "1" ON <moving>`, "input/dynamic-region", "the equation <e> needs a static region"],
  [`${moving}\nREGION_LIST <moving>\nCELL_REGION_CONSTANT <k> 1`, "input/dynamic-region", ":4) needs", 3],
  [`${moving}\nCELL_CONSTANT <k> 1 ON <moving>`, "input/constant-before-region", "<k> is 0 everywhere"],
  ["GENERAL_OPTIONS lambdamin=1e-3", "input/unknown-option", "it belongs in SOLVER_OPTIONS"],
  ["SOLVER_OPTIONS nocheckminw", "input/unknown-option", "it belongs in KERNEL_OPTIONS"],
  ["GENERAL_OPTIONS dt=1", "input/unknown-option", "it belongs in TIME_OPTIONS"],
  ["CELL CONSTANT <k> 1", "input/unknown-keyword", "CELL_CONSTANT"],
  ['FACE_CONSTANT <f> "<icell>"\nKERNEL_OPTIONS minimumseparation=5', "kernel/too-few-cells", "face"],
  ['CELL_CONSTANT <c> "laplacian(<icell>)"\nKERNEL_OPTIONS accuracy=6', "kernel/accuracy-out-of-reach", "accuracy=6"],
  [
    'GRID "rectangle(2,2,y0=-1,name=b)"\nOUTPUT <v> "integral(1,<domain>)"\nGENERAL_OPTIONS axisymmetric=x',
    "calculus/not-axisymmetric",
    "beyond the axis",
  ],
  ['GRID "line(2,name=domain)"', "region/reserved-group", "<domain>"],
  ['CELL_CONSTANT <k> "log(<cellx[l=1]>)"', "run/not-finite", "from <cellx[l=1]> = 0"],
  ['MSH_FILE "."', "polymesh/missing-file", "points"],
])("%s", async ([lines, code, words, line]) => {
  const text = `${grid}\n${lines}`;
  const { diagnostics } = await Simulation.check({ text }, { threads: 1 });
  expect(diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]);
  const [{ span, message, help }] = diagnostics;
  expect(`${message} ${help}`).toContain(words);
  expect(span.line).toBe(line ?? text.split("\n").length);
});

test.for([
  ['CELL_OUTPUT <a> "1"', ["mesh/none"]],
  ['CELL_OUTPUT <a> "1"\nMSH_FILE "old/output.msh"', ["input/output-not-read"]],
  ['NONE_OUTPUT <a> "1"', []],
])("a run with no mesh warns once if it has fields: %s", async ([text, codes]) => {
  const { diagnostics } = await Simulation.check({ text }, { threads: 1 });
  expect(diagnostics.map(({ code }) => code)).toEqual(codes);
});

test("a mesh that was saved before it was meshed draws a warning", async () => {
  const workingDirectory = scratchFolder();
  const sections = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n0\n$EndNodes\n$Elements\n0\n$EndElements\n";
  writeFileSync(join(workingDirectory, "empty.msh"), sections);
  const text = 'CELL_OUTPUT <a> "1"\nMSH_FILE "empty.msh"';
  const { diagnostics } = await Simulation.check({ text }, { workingDirectory, threads: 1 });
  expect(diagnostics).toMatchObject([{ code: "mesh/none", span: { line: 2 } }]);
});

test("a refused input leaves its unwrapped copy, and that of an earlier run", async () => {
  const workingDirectory = scratchFolder();
  const setupData = join(workingDirectory, "output", "setup_data");
  const copy = (name) => readFileSync(join(setupData, name), "utf8");
  const run = async (expression) => {
    writeFileSync(join(workingDirectory, "case.arb"), `REPLACEMENTS R "<<e>>" W "${expression}"\nOUTPUT <a> "<<e>>"\n`);
    const simulation = await Simulation.fromFiles("case.arb", { workingDirectory, output: "output", threads: 1 });
    await simulation.run();
    simulation.close();
  };
  await expect(run("1+")).rejects.toThrow("case.arb:2");
  expect(copy("unwrapped_input.arb")).toContain('OUTPUT <a> "1+"');
  await run("2");
  await expect(run("<<unset>>")).rejects.toThrow("<<unset>>");
  expect(copy("unwrapped_input.arb")).toContain('OUTPUT <a> "2"');
  expect(copy("unwrapped_refused_input.arb")).toContain('OUTPUT <a> "<<unset>>"');
  await run("3");
  expect(readdirSync(setupData)).toEqual(["unwrapped_input.arb"]);
});
