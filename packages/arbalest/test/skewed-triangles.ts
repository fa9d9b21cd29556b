import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solve } from "./template-cases.js";

/** The unit square as 2n² triangles, with a grid's boundary names. Nodes are moved smoothly, and then at random. */
function skewedTriangles(n) {
  let seed = 1;
  const jitter = () => {
    seed = (seed * 16807) % 2147483647;
    return (0.4 * (seed / 2147483647 - 0.5)) / n;
  };
  const node = (i, j) => 1 + i + (n + 1) * j;
  const nodes = [];
  for (let j = 0; j <= n; j++) {
    for (let i = 0; i <= n; i++) {
      const [x, y] = [i / n, j / n];
      const dx = i % n === 0 ? 0 : 0.12 * Math.sin(Math.PI * x) * Math.cos(Math.PI * y) + jitter();
      const dy = j % n === 0 ? 0 : 0.08 * Math.sin(Math.PI * y) * Math.cos(Math.PI * x) + jitter();
      nodes.push(`${node(i, j)} ${x + dx} ${y + dy} 0`);
    }
  }
  const elements = [];
  const add = (type, group, ...corners) =>
    elements.push(`${elements.length + 1} ${type} 2 ${group} ${group} ${corners.join(" ")}`);
  for (let k = 0; k < n; k++) {
    add(1, 1, node(0, k), node(0, k + 1));
    add(1, 2, node(n, k), node(n, k + 1));
    add(1, 3, node(k, 0), node(k + 1, 0));
    add(1, 4, node(k, n), node(k + 1, n));
    for (let i = 0; i < n; i++) {
      add(2, 5, node(i, k), node(i + 1, k), node(i + 1, k + 1));
      add(2, 5, node(i, k), node(i + 1, k + 1), node(i, k + 1));
    }
  }
  const names = ['1 1 "west"', '1 2 "east"', '1 3 "south"', '1 4 "north"', '2 5 "square"'];
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join("\n")}\n$End${name}\n`;
  const sections = [section("PhysicalNames", names), section("Nodes", nodes), section("Elements", elements)];
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${sections.join("")}`;
}

/** Solves a problem on n × n pairs of skewed triangles, in which `X` and `Y` stand for the coordinates. */
export async function solveSkewed(n, text) {
  const folder = mkdtempSync(join(tmpdir(), "arbalest-skewed-"));
  try {
    writeFileSync(join(folder, "square.msh"), skewedTriangles(n));
    return await solve(`MSH_FILE "square.msh"\n${withCoordinates(text)}`, { workingDirectory: folder });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function withCoordinates(text) {
  return text.replace(/\bX\b/g, "<cellx[l=1]>").replace(/\bY\b/g, "<cellx[l=2]>");
}
