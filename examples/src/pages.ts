import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describeError, describeTolerance, formatNumber } from "./checks.js";
import type { Example } from "./example.js";
import type { Finding } from "./run-example.js";

const columns = ["Example", "Quantity", "Reference", "Ours", "Error", "Tolerance", "Cells", "Seconds"];

export function tableRow(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replace(/[|<]/g, "\\$&")).join(" | ")} |`;
}

function linkTo({ name }: Example): string {
  return `[${name}](../examples/${name}/case.arb)`;
}

export function quantityOf({ label, check }: Finding): string {
  return [label, check.quantity ?? check.output.replace(/^<|>$/g, "")].filter(Boolean).join(": ");
}

function findingRow(example: Example, finding: Finding): string {
  const { check, value, passed, cells, seconds } = finding;
  return tableRow([
    linkTo(example),
    quantityOf(finding),
    `${check.reference ?? ""}`,
    passed ? formatNumber(value) : `**${formatNumber(value)} (fails)**`,
    describeError(check, value),
    describeTolerance(check),
    cells.toLocaleString("en-US"),
    seconds.toFixed(1),
  ]);
}

/** The table of results, with new rows for one example. The others keep the rows that they have in `present`. */
export function withFindings(present: string, all: readonly Example[], example: Example, findings: Finding[]): string {
  const rows = all.flatMap((each) =>
    each === example
      ? findings.map((finding) => findingRow(example, finding))
      : present.split("\n").filter((row) => row.startsWith(`| ${linkTo(each)} |`)),
  );
  return [tableRow(columns), tableRow(columns.map(() => "---")), ...rows].join("\n");
}

export function sourceList(examples: readonly Example[]): string {
  return examples.flatMap(({ name, source }) => (source ? `- **${name}:** ${source}` : [])).join("\n");
}

/** Each example's picture, and the equations with which its input opens. */
export function galleryEntries(examples: readonly Example[]): string {
  const entry = (example: Example): string => {
    const { name, title, summary, picture, folder } = example;
    const opening = /^(#.*\r?\n)*/.exec(readFileSync(join(folder, "case.arb"), "utf8"))?.[0] ?? "";
    return [
      `## ${title}`,
      `${summary} Input: ${linkTo(example)}.`,
      `\`\`\`text\n${opening.replace(/^# ?/gm, "")}\`\`\``,
      ...(picture ? [`![${title}](images/${name}.png)`] : []),
    ].join("\n\n");
  };
  return examples.map(entry).join("\n\n");
}
