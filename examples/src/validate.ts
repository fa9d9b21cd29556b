// npm run validate [names] [-- --threads N]
// Runs the examples and sections named, or all, and rewrites their results in docs/.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { writePng } from "@arbalest/viewer";
import { describeTolerance, formatNumber } from "./checks.js";
import { type Example, fromRoot, loadExamples } from "./example.js";
import { rewriteSection, type Section } from "./marked-section.js";
import { galleryEntries, quantityOf, sourceList, withFindings } from "./pages.js";
import { type Finding, runExample } from "./run-example.js";
import { sections } from "./sections.js";

const validationPage = fromRoot("docs/validation.md");
const examples = loadExamples();
const { positionals: asked, values } = parseArgs({ allowPositionals: true, options: { threads: { type: "string" } } });
const threads = values.threads === undefined ? undefined : Number(values.threads);

function describe(finding: Finding): string {
  const { check, value } = finding;
  const wanted = check.reference === undefined ? "" : `${check.reference} within `;
  return `${quantityOf(finding)} = ${formatNumber(value)} (${wanted}${describeTolerance(check)})`;
}

/** Like `validateSection`, it gives the failures. */
async function validateExample(example: Example): Promise<readonly string[]> {
  const { name, title, folder, picture } = example;
  const output = join(folder, "output");
  const findings = await runExample(example, example.runs, { output, threads });
  for (const finding of findings) console.log(`  ${finding.passed ? "ok  " : "FAIL"} ${describe(finding)}`);
  rewriteSection(validationPage, "examples", (present) => withFindings(present, examples, example, findings));
  if (picture) await writePng(output, { title, width: 720, ...picture, file: fromRoot(`docs/images/${name}.png`) });
  return findings.filter(({ passed }) => !passed).map(describe);
}

async function validateSection(section: Section): Promise<readonly string[]> {
  const { markdown, failures } = await section.run({ threads });
  rewriteSection(validationPage, section.name, () => markdown);
  return failures;
}

const jobs = new Map([
  ...examples.map((example) => [example.name, () => validateExample(example)] as const),
  ...sections.map((section) => [section.name, () => validateSection(section)] as const),
]);
const unknown = asked.filter((name) => !jobs.has(name));
if (unknown.length > 0) {
  console.error(`Nothing is named ${unknown.join(" or ")}. The names are: ${[...jobs.keys()].join(" ")}`);
  process.exit(1);
}

const failures: string[] = [];
for (const [name, job] of jobs) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(name);
  const found = await job().catch((error: unknown) => [error instanceof Error ? error.message : String(error)]);
  failures.push(...found.map((failure) => `${name}: ${failure}`));
}
rewriteSection(validationPage, "sources", () => sourceList(examples));
rewriteSection(fromRoot("docs/gallery.md"), "gallery", () => galleryEntries(examples));

if (failures.length > 0) console.error(`\nFailed:\n${failures.join("\n")}`);
else console.log("\nAll within tolerance. The results are in docs/validation.md, and the pictures in docs/gallery.md.");
process.exitCode = failures.length > 0 ? 1 : 0;
