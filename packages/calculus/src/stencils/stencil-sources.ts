import type { StencilFamily, StencilRequest, StencilSource } from "@arbalest/compiler";
import {
  type FiniteVolumeNames,
  finiteVolumeStencils,
  type HighOrderNames,
  highOrderStencils,
  type NamedRequest,
  type StencilSettings,
} from "@arbalest/kernels";
import type { Centring, Mesh, Stencil } from "@arbalest/mesh";
import type { Revolution } from "../revolution.js";
import type { CalculusSettings } from "../settings.js";
import { compose } from "./compose.js";
import { buildFaceSum, type FaceSum } from "./face-sums.js";

/** Names the stencils of the operators. Each is built when a formula first needs it, and again if the mesh moves. */
export class StencilSources {
  readonly accuracy: number;
  private readonly mesh: Mesh;

  constructor(
    private readonly settings: CalculusSettings,
    private readonly revolution?: Revolution,
  ) {
    this.mesh = settings.mesh;
    this.accuracy = settings.options?.accuracy ?? 2;
  }

  get buildSettings(): StencilSettings {
    return { pool: this.settings.pool, holes: this.settings.holes?.() };
  }

  compact<At extends "cell" | "face">(from: At, name: FiniteVolumeNames[At]): StencilSource {
    const build: StencilFamily["build"] = (requests) =>
      finiteVolumeStencils(this.mesh, from, named<FiniteVolumeNames[At]>(requests), this.buildSettings);
    return { family: { key: `compact ${from} stencils`, build }, variant: name, from, to: "cell" };
  }

  faceSum(name: FaceSum): StencilSource {
    const build: StencilFamily["build"] = (requests) =>
      named<FaceSum>(requests).map((request) => buildFaceSum(this.mesh, request.name, this.revolution));
    return { family: { key: "face sums", complete: true, build }, variant: name, from: "cell", to: "face" };
  }

  /** A sum over a cell's faces of a stencil at each, as one flat list of cells. */
  composed(sum: FaceSum, atFaces: FiniteVolumeNames["face"]): StencilSource {
    const { mesh } = this;
    const build: StencilFamily["build"] = (requests) => {
      const outers = named<FaceSum>(requests).map(({ name }) => buildFaceSum(mesh, name, this.revolution));
      const centres = facesNeeded(mesh, outers[0], requests);
      const [inner] = finiteVolumeStencils(mesh, "face", [{ name: atFaces, centres }], this.buildSettings);
      return outers.map((outer, k) => compose(outer, inner, mesh.cellCount, requests[k].centres));
    };
    return { family: { key: `sums of the ${atFaces} at faces`, build }, variant: sum, from: "cell", to: "cell" };
  }

  highOrder<At extends Centring>(from: At, name: HighOrderNames[At]): StencilSource {
    const build: StencilFamily["build"] = (requests) => this.buildHighOrder(from, named<HighOrderNames[At]>(requests));
    return { family: { key: `high-order ${from} stencils`, build }, variant: name, from, to: "cell" };
  }

  /** The same for domain cells alone, which spares the costly fits at boundary cells. */
  inDomain(name: HighOrderNames["cell"]): StencilSource {
    const { cellCount, domainCellCount } = this.mesh;
    const inside = (centres?: Uint8Array): Uint8Array =>
      (centres ? new Uint8Array(centres) : new Uint8Array(cellCount).fill(1)).fill(0, domainCellCount);
    const build: StencilFamily["build"] = (requests) =>
      this.buildHighOrder(
        "cell",
        named<HighOrderNames["cell"]>(requests).map((request) => ({ ...request, centres: inside(request.centres) })),
      );
    const to = /^(faces|vector|divergence)/.test(name) ? "face" : "cell";
    return { family: { key: "high-order domain stencils", build }, variant: name, from: "cell", to };
  }

  private buildHighOrder<At extends Centring>(from: At, requests: NamedRequest<HighOrderNames[At]>[]): Stencil[] {
    return highOrderStencils(this.mesh, from, requests, { ...this.buildSettings, accuracy: this.accuracy });
  }
}

/** A family is asked only for the variants that were named when its sources were made. */
function named<Name extends string>(requests: readonly StencilRequest[]): NamedRequest<Name>[] {
  return requests.map(({ variant, centres }) => ({ name: variant as Name, centres }));
}

function facesNeeded(mesh: Mesh, cellFaces: Stencil, requests: readonly StencilRequest[]): Uint8Array | undefined {
  const needed = new Uint8Array(mesh.faceCount);
  for (const { centres } of requests) {
    if (!centres) return undefined;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      if (!centres[cell]) continue;
      for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) needed[cellFaces.index[k]] = 1;
    }
  }
  return needed;
}
