// Solves the gallery's flow past a cylinder with the bundled command, and prints the results beside the published ones.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const command = fileURLToPath(new URL("../apps/cli/bin/arbalest.js", import.meta.url));
const folder = new URL("../examples/cylinder/", import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), "utf8");

console.log(`examples/cylinder/case.arb:\n\n${read("case.arb")}`);
const { status, stdout } = spawnSync(process.execPath, [command, "case.arb", "--json"], {
  cwd: folder,
  encoding: "utf8",
  stdio: ["ignore", "pipe", "inherit"],
});
if (status !== 0) {
  console.error(stdout);
  process.exit(status ?? 1);
}

const { outputs, cells, totalSeconds } = JSON.parse(stdout);
const row = (name, ours, published) => console.log(`${name.padEnd(22)}${ours.padEnd(12)}${published}`);
console.log(`\nSolved on ${cells.toLocaleString("en-US")} cells in ${totalSeconds.toFixed(1)} s.\n`);
row("", "Arbalest", "Published");
for (const { output, reference } of JSON.parse(read("example.json")).runs[0].checks) {
  row(output.slice(1, -1), outputs[output].toPrecision(5), reference.toPrecision(5));
}
console.log("\nTo see the flow: node apps/cli/bin/arbalest.js view examples/cylinder/output");
