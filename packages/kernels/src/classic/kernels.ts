import { inputError } from "@arbalest/diagnostics";
import { type Centring, describeElement, elementCount, type Mesh, type Stencil } from "@arbalest/mesh";
import { serialPool, sharedFloat64, sharedInt32 } from "@arbalest/threads";
import { flatAxes } from "../common/axes.js";
import { linkBoundaryCells } from "../common/boundary-links.js";
import { Mask } from "../common/mask.js";
import { buildRows, defineRowTask, type RowFunction, type RowRequest } from "../common/row-builder.js";
import type { StencilSettings } from "../common/settings.js";
import { cellSize, faceSize, nodeSize } from "../common/sizes.js";
import { cellsAtNodes, hasMirror, type Topology, topologyOf } from "../common/topology.js";
import { defaultKernelOptions, type KernelOptions, kernelOptionRequirement } from "../options.js";
import { type ExtrapolationShares, extrapolationShares } from "./extrapolation.js";
import { type KernelJob, maskDepth } from "./kernel-job.js";
import { MaskKernels } from "./mask-kernels.js";
import { OwnAverages } from "./own-averages.js";
import { SimpleKernels } from "./simple-kernels.js";

export interface KernelRequest extends RowRequest {
  /**
   * 0 is the average and 1 to 3 are ∂/∂x, ∂/∂y and ∂/∂z. At faces, 4 to 6 are the derivatives along the normal and the
   * two tangents. All these read cells, except that at cells 0 reads the cell's faces, and 4 averages its nodes.
   */
  readonly l: number;
}

export interface KernelSettings extends StencilSettings {
  readonly options?: Partial<KernelOptions>;
}

/** The kernels of a mesh as it stands. Make another after the mesh has moved. */
export interface Kernels {
  /**
   * One stencil for each request. Kernels that are asked for together share most of the work. One that has all its
   * rows and no offsets is kept, and the same arrays are given again.
   */
  build(centring: Centring, requests: readonly KernelRequest[]): Stencil[];
  /** Half the side of a cube with the volume of the cells at each element. */
  size(centring: Centring): Float64Array;
  extrapolation(): ExtrapolationShares;
}

type Family = Centring | "own average";

const kernelTask = defineRowTask(import.meta.url, "kernels", (data: KernelJob & { family: Family }): RowFunction => {
  if (data.options.kernelMethod === "none") return () => true;
  if (data.family === "own average") {
    const averages = new OwnAverages(data);
    return averages.atCell.bind(averages);
  }
  const kernels = data.options.kernelMethod === "simple" ? new SimpleKernels(data) : new MaskKernels(data);
  return { cell: kernels.atCell, face: kernels.atFace, node: kernels.atNode }[data.family].bind(kernels);
});

const greatestL = { cell: 4, face: 6, node: 3 };

export function createKernels(mesh: Mesh, settings: KernelSettings = {}): Kernels {
  const options = checked({ ...defaultKernelOptions, ...settings.options });
  const base = topologyOf(mesh, settings.holes);
  let boundaryLinks: Stencil | undefined;
  let nodeCells: Stencil | undefined;
  let axes: number | undefined;
  const kept: Record<Centring, Stencil[]> = { cell: [], face: [], node: [] };

  function topologyFor(family: Family): Topology {
    if (family !== "own average" && options.boundaryNodeSeparations) boundaryLinks ??= linkBoundaryCells(mesh);
    if (family === "node") nodeCells ??= cellsAtNodes(mesh);
    return { ...base, boundaryLinks, nodeCells };
  }

  function buildFamily(family: Family, requests: readonly KernelRequest[]): Stencil[] {
    if (requests.length === 0) return [];
    const centring = family === "own average" ? "cell" : family;
    const depth = maskDepth(options, family === "cell" ? options.maximumCellSeparation : options.maximumSeparation);
    axes ??= flatAxes(mesh);
    const job = {
      family,
      options,
      topology: topologyFor(family),
      ls: requests.map((request) => request.l),
      // A mask of one layer may span fewer directions than the mesh.
      flatAxes: depth > 1 ? axes : 0,
    };
    return buildRows(kernelTask, job, {
      rowCount: elementCount(mesh, centring),
      requests,
      mirrored: family !== "own average" && hasMirror(mesh),
      pool: settings.pool ?? serialPool,
      parallelFrom: mesh.dimension === 3 ? 8000 : 30_000,
      failure: (row) => noKernel(describeElement(mesh, centring, row), centring, options),
    });
  }

  function build(centring: Centring, requests: readonly KernelRequest[]): Stencil[] {
    for (const { l } of requests) {
      if (Number.isInteger(l) && l >= 0 && l <= greatestL[centring]) continue;
      const help = `${centring} kernels have l = 0 to ${greatestL[centring]}`;
      throw inputError({ code: "kernel/unknown", message: `there is no ${centring} kernel with l = ${l}`, help });
    }
    const found = requests.map((request) => (isPlain(request) ? keptOrEmpty(centring, request.l) : undefined));
    const missing = requests.filter((_, k) => !found[k]);
    const built = buildAfresh(centring, missing);
    for (const [k, request] of missing.entries()) if (isPlain(request)) kept[centring][request.l] = built[k];
    return found.map((stencil) => stencil ?? (built.shift() as Stencil));
  }

  /** A derivative across a flat mesh has no entries. */
  function keptOrEmpty(centring: Centring, l: number): Stencil | undefined {
    if (!kept[centring][l] && l >= 1 && l <= 3) {
      axes ??= flatAxes(mesh);
      if (axes !== 0 && (axes & (1 << (l - 1))) === 0) kept[centring][l] = emptyStencil(elementCount(mesh, centring));
    }
    return kept[centring][l];
  }

  function buildAfresh(centring: Centring, requests: readonly KernelRequest[]): Stencil[] {
    const isOwn = ({ l }: KernelRequest) => centring === "cell" && l % 4 === 0;
    const own = buildFamily("own average", requests.filter(isOwn));
    const others = buildFamily(
      centring,
      requests.filter((request) => !isOwn(request)),
    );
    return requests.map((request) => (isOwn(request) ? own : others).shift() as Stencil);
  }

  function size(centring: Centring): Float64Array {
    const sizes = sharedFloat64(elementCount(mesh, centring));
    const mask = centring === "node" ? new Mask({ mesh, nodeCells: nodeCells ?? cellsAtNodes(mesh) }) : undefined;
    for (let element = 0; element < sizes.length; element++) {
      mask?.startAtNode(element);
      if (mask) sizes[element] = nodeSize(mesh, mask.cell, mask.count);
      else sizes[element] = centring === "cell" ? cellSize(mesh, element) : faceSize(mesh, element);
    }
    return sizes;
  }

  function extrapolation(): ExtrapolationShares {
    const centres = new Uint8Array(mesh.cellCount).fill(1, 0, mesh.domainCellCount);
    const requests = [1, 2, 3].map((l) => ({ l, centres, offsets: mesh.glue !== undefined }));
    return extrapolationShares(mesh, build("cell", requests));
  }

  return { build, size, extrapolation };
}

function isPlain({ centres, offsets }: KernelRequest): boolean {
  return !centres && !offsets;
}

function emptyStencil(rowCount: number): Stencil {
  return { rowStart: sharedInt32(rowCount + 1), index: sharedInt32(0), weight: sharedFloat64(0) };
}

function checked(options: KernelOptions): KernelOptions {
  for (const name of Object.keys(defaultKernelOptions) as (keyof KernelOptions)[]) {
    const requirement = kernelOptionRequirement(name, options[name]);
    if (!requirement) continue;
    const message = `the kernel option ${name} is ${options[name]}, but must be ${requirement}`;
    throw inputError({ code: "kernel/option-range", message });
  }
  return options;
}

function noKernel(place: string, centring: Centring, options: KernelOptions): Error {
  const notes = [];
  if (centring === "face" && options.gradientStabilityCorrections) {
    notes.push("gradientstabilitycorrections also fails where it leaves weights of only one sign");
  }
  if (options.minimumSeparation > 1) notes.push(`minimumseparation asks for ${options.minimumSeparation} layers`);
  const depth = centring === "cell" ? "maximumcellseparation" : "maximumseparation";
  return inputError({
    code: "kernel/too-few-cells",
    message: `the cells round ${place} are too few, or too badly placed, to determine its kernel`,
    help: `refine the mesh there, or use KERNEL_OPTIONS to raise ${depth} or to lower the polynomial order`,
    notes,
  });
}
