import { existsSync } from "node:fs";
import { buildMesh, gridSource, type MeshSummary, type QualityMeasure, summariseMesh } from "@arbalest/mesh";
import { mshFacts } from "@arbalest/msh";
import { readMeshSource } from "@arbalest/simulation";
import { exitStatus } from "../report-failure.js";
import { formatCount, formatNumber, formatTable, groupDigits } from "../screen/format.js";
import type { Screen } from "../screen/screen.js";

const measureNames = ["count", "length", "area", "volume"];

export async function mesh(name: string, _flags: object, screen: Screen): Promise<number> {
  const isGrid = !existsSync(name) && /^\s*\w+\s*\(/.test(name);
  const source = isGrid ? gridSource(name) : await readMeshSource(name);
  const built = buildMesh([source], { warn: (problem) => screen.diagnostic({ ...problem, severity: "warning" }) });
  const { cellsByShape, ...summary } = summariseMesh(built);
  // For a Gmsh file the counts are those of the file, in which mid-side nodes and second-order types appear.
  const listed = "msh" in source && { ...mshFacts(source.msh), physicalNames: source.msh.physicalNames };
  const facts = { ...summary, cells: cellsByShape, ...listed };
  for (const line of describe(facts)) screen.line(line);
  screen.result(facts);
  return exitStatus.success;
}

function describe(
  facts: Omit<MeshSummary, "cellsByShape"> & { readonly cells: Readonly<Record<string, number>> },
): string[] {
  const { dimension, bounds, groups, quality } = facts;
  const shapes = Object.entries(facts.cells).map(([shape, count]) => `${groupDigits(count)} ${shape}`);
  return [
    `A ${dimension}D mesh`,
    ...formatTable([
      ["cells", `${groupDigits(facts.cellCount)} (${shapes.join(", ")})`],
      ["faces", `${groupDigits(facts.faceCount)} (${groupDigits(facts.boundaryFaceCount)} on the boundary)`],
      ["nodes", groupDigits(facts.nodeCount)],
      [measureNames[dimension], formatNumber(facts.measure)],
      ...(bounds ? [["extent", `${formatPoint(bounds.least)} to ${formatPoint(bounds.greatest)}`]] : []),
    ]),
    groups.length > 0 ? "Regions" : "No named regions: use <domain> and <boundaries>, or define some by position",
    ...formatTable(
      groups.map(({ name, centring, count, dimension, measure }) => [
        name,
        formatCount(count, centring),
        measure === undefined || dimension === 0 ? "" : `${measureNames[dimension]} ${formatNumber(measure, 6)}`,
      ]),
    ),
    "Quality",
    ...formatTable([
      ["", "mean", "worst", "at"],
      qualityRow("non-orthogonality (degrees)", quality.nonOrthogonality),
      qualityRow("skewness", quality.skewness),
      qualityRow("aspect ratio", quality.aspectRatio),
    ]),
  ];
}

function qualityRow(label: string, { mean, greatest, worstAt }: QualityMeasure): string[] {
  return [label, mean.toFixed(2), greatest.toFixed(2), worstAt ? formatPoint(worstAt) : ""];
}

function formatPoint(point: readonly number[]): string {
  return `(${point.map((x) => formatNumber(x, 4)).join(", ")})`;
}
