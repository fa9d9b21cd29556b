import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { counter, scratchFolder, solve, squareRoot } from "./helpers.js";

const filesOf = ({ workingDirectory }) => readdirSync(join(workingDirectory, "output"));

test("the text table, the debug file and their number formats", async () => {
  const job = await solve(
    `GRID "rectangle(1,1)"
    CELL_DERIVED <third> "1/3" nooutput
    GENERAL_OPTIONS outputtxtfile,outputtxtformat=f8.3,outputstatformat=es12.2,outputdebugfile,noconvergencedetailsfile`,
    { files: true },
  );
  expect(job.read("output.txt")).toMatch(/^ +1 +0\.500 +0\.500 +0\.000 +0\.333$/m);
  expect(job.read("output.stat")).toMatch(/<third>: max = +3\.33E-01 at cell 1/);
  expect(job.read("debug.output.msh")).toContain('"<third>"');
  expect(job.read("output.msh")).not.toContain('"<third>"');
  expect(filesOf(job)).not.toContain("convergence_details.txt");
});

test.for([
  ["rectangle(2,2)", "FEQUADRILATERAL"],
  ["box(2,2,2)", "FEBRICK"],
])("sets of Tecplot and VTK files for %s", async ([grid, zoneType]) => {
  const text = `GRID "${grid}"\nCELL_OUTPUT <T[l=1,2]> "7"\nMSH_FILE "output/output.msh"`;
  const full = await solve(`${text} centringdatoutput,vtkoutput`, { files: true });
  expect(full.read("output.cell.dat")).toMatch(new RegExp(`"<T\\[l=1,2\\]>"\n.*ZONETYPE = ${zoneType}`));
  expect(full.read("output.vtk")).toMatch(/DATASET UNSTRUCTURED_GRID[\s\S]*TENSORS <T> double\n0 7 0 0 0 0 0 0 0\n/);

  const bare = await solve(`${text} centringmeshdatoutput,centringmeshoutput,vtkoutput,novtkoutput`, { files: true });
  expect(bare.read("output.cell.dat") + bare.read("output.cell.msh")).not.toContain("<T");
  expect(filesOf(bare).filter((name) => name.endsWith(".vtk"))).toEqual([]);
});

test("a component is saved and read by itself, and centringmeshinput reads no data", async () => {
  const files = scratchFolder();
  const saving = `GRID "line(2)"
    CELL_CONSTANT <v[l=2]> "<cellx[l=1]>" ON <domain> componentoutput,componentelementnodedata
    MSH_FILE "output/output.msh" centringoutput,outputinversescale=4`;
  const reread = async (option) => {
    await solve(saving, { files });
    const { run } = await solve(
      `MSH_FILE "output/previous/output.msh" ${option}\nCELL_CONSTANT <v[l=2]> 9 ON <domain> componentinput`,
      { files },
    );
    const { values, centres } = run.field("<v[l=2]>");
    return [...values, centres[0]];
  };
  expect(await reread("centringinput")).toEqual([0.25, 0.75, 0.0625]);
  expect(await reread("centringmeshinput")).toEqual([9, 9, 0.0625]);
});

test.for([
  ["dumptime", "output.1.msh"],
  ["dumpnewt", "output.newt1.1.msh"],
])("the touch file %s asks for %s", async ([name, written]) => {
  const onEvent = (event, folder) => {
    if (event.type === "newton" && event.timestep === 1 && event.step === 1) writeFileSync(join(folder, name), "");
  };
  const job = await solve(`${counter}${squareRoot}GENERAL_OPTIONS timestepmax=2`, { files: true, onEvent });
  expect(job.fieldFiles()).toEqual(["output.0.msh", "output.2.msh", written].sort());
});

test("the factors of back-stepping and of the residual's weights", async () => {
  const firstStep = async (text) => (await solve(text)).events("newton")[0];
  // From x = 3 Newton's step is -12.5, with d = 4.16. It lowers |atan x| only from λ = 1/4.
  const arctangent = 'UNKNOWN <x> "3"\nEQUATION <e> "atan(<x>)"\nCONDITION <moved> "abs(<x>-3)" convergencecondition';
  expect((await firstStep(arctangent)).lambda).toBe(1 / 4);
  // At λ = 1, R = 1.17, and the step is taken if 1/2 < factor / sqrt(R d) = factor / 2.21.
  expect((await firstStep(`${arctangent}\nSOLVER_OPTIONS lambdalimitfalserootfactor=1.2`)).lambda).toBe(1);
  // λ d R is 0.102 at λ = 1/4, 0.40 at 1/8, 0.24 at 1/16, 0.125 at 1/32 and 0.064 at 1/64.
  const cautious = `${arctangent}\nSOLVER_OPTIONS lambdalimitcautiously,lambdalimitcautiouslyfactor=`;
  expect((await firstStep(`${cautious}0.11`)).lambda).toBe(1 / 4);
  expect((await firstStep(`${cautious}0.1`)).lambda).toBe(1 / 64);

  // One step leaves a = 1/4 in the first of two equations, which is then weighted by (2 a + w) / (a + w).
  const pair = `${squareRoot}EQUATION <square> magnitude=1,nodynamicmagnitude\nUNKNOWN <y>\nEQUATION <one> "<y>-1"`;
  const { residual } = await firstStep(
    `${pair}\nSOLVER_OPTIONS weightlargeequationerrors,weightlargeequationerrorsfactor=3`,
  );
  expect(residual).toBeCloseTo((0.25 * 3.5) / 3.25 / Math.SQRT2, 12);
});
