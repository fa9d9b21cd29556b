import { fieldsRead, type MeshTerm, type StencilFamily } from "@arbalest/compiler";
import { inputError, type Span } from "@arbalest/diagnostics";
import { interpolationStencil } from "@arbalest/kernels";
import { createCellLocator, describePoint, type Mesh, NearestSearch, ownerCell, type Stencil } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { sharedFloat64, sharedInt32 } from "@arbalest/threads";
import type { Context } from "./operators/context.js";

export interface ProbeOptions {
  /** Take the value of the closest cell instead of interpolating. */
  readonly nearest?: boolean;
  readonly span?: Span;
}

type Point = readonly [number, number, number];

interface Site extends ProbeOptions {
  readonly point: Point;
}

/** The cell that holds a point, or −1. */
type Locator = (point: Point) => number;

/** Makes the terms of probes. Those that read the same regions are one family, so that they share their searches. */
export class ProbeTerms {
  /** By the variant of their stencil. */
  private readonly sites = new Map<string, Site>();
  /** Of the mesh as it stands before the run. It is large, and is not needed once the last probe has been made. */
  private anywhere?: WeakRef<Locator>;

  constructor(private readonly context: Context) {}

  at(term: MeshTerm, point: Point, options: ProbeOptions): MeshTerm {
    const { mesh, algebra } = this.context.settings;
    const locate = this.anywhere?.deref() ?? locatorOf(mesh);
    this.anywhere = new WeakRef(locate);
    if (locate(point) < 0) throw outside(mesh, point, options.span);

    const regions = fieldsRead(term).flatMap(({ region }) =>
      region?.centring === "cell" ? [region.storage ?? region] : [],
    );
    const variant = JSON.stringify([point, options.nearest]);
    this.sites.set(variant, { ...options, point });
    const key = JSON.stringify(["probe", [...new Set(regions.map(({ name }) => name))]]);
    const build: StencilFamily["build"] = (requests) =>
      probeStencils(
        this.context,
        regions,
        requests.flatMap((request) => this.sites.get(request.variant) ?? []),
      );
    return algebra.weightedSum({ family: { key, build }, variant, from: "none", to: "cell" }, term);
  }
}

/** Each reads only cells that lie in all of `regions`, if its point is in one that does. */
function probeStencils(context: Context, regions: readonly Region[], sites: readonly Site[]): Stencil[] {
  const { mesh } = context.settings;
  const holes = context.settings.holes?.();
  const undefinedAt = new Uint8Array(mesh.cellCount).map((_, cell) =>
    Number(holes?.[cell] || regions.some(({ mask }) => !mask[cell])),
  );
  const preferred = stencilsAvoiding(context, undefinedAt, sites);
  const others = preferred.includes(undefined) ? stencilsAvoiding(context, holes, sites) : [];
  return sites.map(({ point, span }, k) => {
    const stencil = preferred[k] ?? others[k];
    if (!stencil) throw outside(mesh, point, span);
    return stencil;
  });
}

/** Undefined for a site that lies in no usable cell. */
function stencilsAvoiding(
  context: Context,
  barred: Uint8Array | undefined,
  sites: readonly Site[],
): (Stencil | undefined)[] {
  const { mesh, portions } = context.settings;
  const usable = cellsWhere(mesh, (cell) => !barred?.[cell]);
  // Where grids overlap, the point belongs to the highest.
  const shares = portions?.("cell")?.shares;
  const counted = shares && usable.filter((cell) => shares[cell] > 0);
  const locators = [counted, usable].flatMap((cells) => (cells ? [locatorOf(mesh, cells)] : []));
  const cells = sites.map(({ point }) => locators.map((locate) => locate(point)).find((cell) => cell >= 0) ?? -1);

  const points = sites.flatMap(({ point }) => point);
  const rows = interpolationStencil(mesh, points, cells, { degree: context.stencils.accuracy, holes: barred });
  const search = sites.some(({ nearest }) => nearest) ? new NearestSearch(mesh.cellX, usable) : undefined;
  return sites.map(({ point, nearest }, k) => {
    if (cells[k] < 0) return undefined;
    return nearest && search ? singleCell(search.nearest(...point)) : rowOf(rows, k);
  });
}

function rowOf({ rowStart, index, weight }: Stencil, row: number): Stencil {
  const [first, end] = [rowStart[row], rowStart[row + 1]];
  return {
    rowStart: sharedInt32(2).fill(end - first, 1),
    index: index.subarray(first, end),
    weight: weight?.subarray(first, end),
  };
}

function cellsWhere(mesh: Mesh, test: (cell: number) => boolean): Int32Array {
  return new Int32Array(mesh.domainCellCount).map((_, cell) => cell).filter(test);
}

function singleCell(cell: number): Stencil {
  return { rowStart: sharedInt32(2).fill(1, 1), index: sharedInt32(1).fill(cell), weight: sharedFloat64(1).fill(1) };
}

function locatorOf(mesh: Mesh, cells?: Int32Array): Locator {
  const inside = createCellLocator(mesh, cells);
  return (point) => {
    const found = inside(...point);
    return found >= 0 || !mesh.curvedBoundary ? found : cellBehindCurve(mesh, point, cells);
  };
}

/** A point may lie between a flat face and the true boundary. */
function cellBehindCurve(mesh: Mesh, point: Point, cells?: Int32Array): number {
  const boundaryCells = new Int32Array(mesh.cellCount - mesh.domainCellCount).map((_, k) => mesh.domainCellCount + k);
  const nearest = new NearestSearch(mesh.cellX, boundaryCells).nearest(...point);
  const face = mesh.cellFaces.index[mesh.cellFaces.rowStart[nearest]];
  const offset = point.map((x, axis) => x - mesh.faceX[3 * face + axis]);
  const height = offset.reduce((sum, x, axis) => sum + x * mesh.faceNormal[3 * face + axis], 0);
  const size = mesh.faceArea[face] ** (1 / mesh.cellDimension[nearest]);
  const owner = ownerCell(mesh, nearest);
  return height <= 1e-9 * size && Math.hypot(...offset) <= size && (cells?.includes(owner) ?? true) ? owner : -1;
}

function outside(mesh: Mesh, point: Point, span?: Span): Error {
  const corner = (pick: (a: number, b: number) => number): string =>
    describePoint(
      [0, 1, 2].map((axis) =>
        mesh.nodeX.reduce((best, x, k) => (k % 3 === axis ? pick(best, x) : best), mesh.nodeX[axis]),
      ),
    );
  return inputError({
    code: "probe/outside",
    span,
    message: `the probe at ${describePoint(point)} is outside the mesh`,
    help: "move it into a cell",
    notes: mesh.nodeCount > 0 ? [`the mesh reaches from ${corner(Math.min)} to ${corner(Math.max)}`] : undefined,
  });
}
