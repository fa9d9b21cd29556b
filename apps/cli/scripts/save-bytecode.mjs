// Runs the bundled command on small cases, so that the engine compiles the functions that most runs need, and saves
// their bytecode beside the bundle.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadBundle } from "../bin/load-bundle.js";

const cases = [
  `GRID "rectangle(4,4)"
  TIME_OPTIONS dt=0.5,end=1
  CELL_UNKNOWN <c> "<cellx[l=1]>"
  CELL_EQUATION <e> "ddt(<c>)+div(flux(vector(1,0,0)),<c>)-laplacian(1+<c>^2,<c>)" ON <domain>
  FACE_EQUATION <b> "sngrad(<c>)+<c>" ON <boundaries>`,
  `MSH_FILE "output/output.0.msh" input
  CONSTANT <k> [m] 2.d0
  FACE_REGION <rest> "compound(<boundaries>-<west>)"
  CELL_UNKNOWN <T> "0" ON <allcells> magnitude=1
  FACE_DERIVED <q> "<k>*facegrad(<T>)+faceave(<T>)*<facenorm[l=1]>+facegrad[adjacentcells](<T>)"
  CELL_EQUATION <e> "celldiv(<q>)+exp(-<T>)" ON <domain>
  FACE_EQUATION <held> "<T>" ON <rest>
  FACE_EQUATION <free> "faceif(facedelta(<west>),<q>,0)" ON <west>
  NONE_OUTPUT <sum> "cellsum(<T>*<cellvol>,region=<domain>)"`,
];

const { main, script, bytecodePath } = loadBundle();
const folder = mkdtempSync(join(tmpdir(), "arbalest-"));
process.chdir(folder);
for (const text of cases) {
  writeFileSync("case.arb", text);
  process.exitCode ||= await main(["case.arb", "--continue"]);
}
process.chdir(tmpdir());
rmSync(folder, { recursive: true });
writeFileSync(bytecodePath, script.createCachedData());
