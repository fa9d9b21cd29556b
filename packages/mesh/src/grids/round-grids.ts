import type { MshMesh } from "@arbalest/msh";
import { line, quadrangle } from "../shapes.js";
import type { Circle } from "../source.js";
import { between, ElementWriter } from "./element-writer.js";
import type { GridDescription } from "./parse-grid.js";

export interface RoundGrid {
  readonly msh: MshMesh;
  readonly circles: readonly Circle[];
}

/** Rings of quadrangles, from the inside out, each anticlockwise from the x axis. */
export function annulusGrid({ counts, sizes, name }: GridDescription): RoundGrid {
  const [ringCount, sectorCount] = counts;
  const { r0, r1, x, y } = sizes;
  const writer = new ElementWriter((ringCount + 1) * sectorCount, quadrangle, (ringCount + 2) * sectorCount, name);
  const node = (ring: number, sector: number): number => ring * sectorCount + (sector % sectorCount);
  for (let ring = 0; ring <= ringCount; ring++) {
    const radius = between(r0, r1, ring, ringCount);
    for (let sector = 0; sector < sectorCount; sector++) {
      const angle = (2 * Math.PI * sector) / sectorCount;
      writer.place(node(ring, sector), x + radius * Math.cos(angle), y + radius * Math.sin(angle));
    }
  }
  writer.beginCells();
  addRings(writer, ringCount, sectorCount, node);
  const circles = [
    { group: addCircle(writer, "inner", 0, sectorCount, node), x, y, radius: r0 },
    { group: addCircle(writer, "outer", ringCount, sectorCount, node), x, y, radius: r1 },
  ];
  return { msh: writer.finish(), circles };
}

/** How much the sides of a disk's core bulge: enough to open its corners, where three cells meet, to 120°. */
const bulge = 0.118;

/** A core of n × n quadrangles across half the diameter, inside n/2 rings of 4n. */
export function diskGrid({ counts: [n], sizes: { r, x, y }, name }: GridDescription): RoundGrid {
  const ringCount = Math.ceil(n / 2);
  const sectorCount = 4 * n;
  const coreNodeCount = (n + 1) ** 2;
  const elementCount = n * n + (ringCount + 1) * sectorCount;
  const writer = new ElementWriter(coreNodeCount + ringCount * sectorCount, quadrangle, elementCount, name);
  for (let j = 0; j <= n; j++) {
    for (let i = 0; i <= n; i++) {
      const u = between(-1, 1, i, n);
      const v = between(-1, 1, j, n);
      writer.place(j * (n + 1) + i, x + 0.5 * r * u * (1 - bulge * v * v), y + 0.5 * r * v * (1 - bulge * u * u));
    }
  }

  const node = (ring: number, sector: number): number =>
    ring === 0 ? rimOfCore(n, sector % sectorCount) : coreNodeCount + (ring - 1) * sectorCount + (sector % sectorCount);
  for (let sector = 0; sector < sectorCount; sector++) {
    const angle = 2 * Math.PI * (sector / sectorCount - 1 / 8);
    const rim = 3 * node(0, sector);
    for (let ring = 1; ring <= ringCount; ring++) {
      writer.place(
        node(ring, sector),
        between(writer.coordinates[rim], x + r * Math.cos(angle), ring, ringCount),
        between(writer.coordinates[rim + 1], y + r * Math.sin(angle), ring, ringCount),
      );
    }
  }

  writer.beginCells();
  const steps = [0, 1, n + 2, n + 1];
  for (let j = 0; j < n; j++) for (let i = 0; i < n; i++) writer.add(j * (n + 1) + i, steps);
  addRings(writer, ringCount, sectorCount, node);
  const group = addCircle(writer, "outer", ringCount, sectorCount, node);
  return { msh: writer.finish(), circles: [{ group, x, y, radius: r }] };
}

/** The nodes round the core, anticlockwise from its south-east corner. */
function rimOfCore(n: number, sector: number): number {
  const along = sector % n;
  const side = Math.floor(sector / n);
  const i = [n, n - along, 0, along][side];
  const j = [along, n, n - along, 0][side];
  return j * (n + 1) + i;
}

type RingNode = (ring: number, sector: number) => number;

function addRings(writer: ElementWriter, ringCount: number, sectorCount: number, node: RingNode): void {
  for (let ring = 0; ring < ringCount; ring++) {
    for (let sector = 0; sector < sectorCount; sector++) {
      writer.add(0, [node(ring, sector), node(ring + 1, sector), node(ring + 1, sector + 1), node(ring, sector + 1)]);
    }
  }
}

function addCircle(writer: ElementWriter, side: string, ring: number, sectorCount: number, node: RingNode): number {
  const group = writer.beginBoundary(line, side);
  for (let sector = 0; sector < sectorCount; sector++) writer.add(0, [node(ring, sector), node(ring, sector + 1)]);
  return group;
}
