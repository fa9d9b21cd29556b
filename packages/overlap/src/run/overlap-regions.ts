import { inputError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { elementCount, type Mesh, ownerCell } from "@arbalest/mesh";
import { Region, type RegionSet } from "@arbalest/regions";
import { type OverlapDefinition, Role } from "../definition.js";

export const regionNames = ["<active cells>", "<physical boundaries>", "<fringe cells>", "<hole cells>"] as const;

export function definitionsOf({ overlaps }: Model, regions: RegionSet): OverlapDefinition[] {
  return overlaps.map(({ grids, interpolate, span }) => {
    const resolve = (references: typeof grids, centring: string): Region[] =>
      references.map((reference) => {
        const region = regions.get(reference.name, reference.span);
        if (region.centring === centring && !region.storage) return region;
        throw inputError({
          code: "overlap/bad-region",
          span: reference.span,
          message: `${region.name} is not a static region of ${centring}s`,
          help: "the form is OVERLAP <cells of a grid> <cells of a higher grid> INTERPOLATE <boundary faces>",
        });
      });
    return { grids: resolve(grids, "cell"), interpolate: resolve(interpolate, "face"), span };
  });
}

export const isInterpolated = (role: number): boolean => role === Role.fringe || role === Role.outerFringe;

/** Regions whose members depend on the roles of cells. If the grids move, they are dynamic. */
export class RoleRegions {
  private readonly followers: { region: Region; candidates: Int32Array; has: (role: number) => boolean }[] = [];
  /** The domain and boundary cells of all the grids. */
  readonly cells: Int32Array;
  /** In the order of `regionNames`. */
  readonly named: readonly Region[];

  constructor(
    private readonly mesh: Mesh,
    definitions: readonly OverlapDefinition[],
    private role: Uint8Array,
    private readonly moving: boolean,
  ) {
    const isArtificial = new Uint8Array(mesh.faceCount);
    for (const { members } of definitions.flatMap(({ interpolate }) => interpolate)) {
      for (const face of members) isArtificial[face] = 1;
    }
    this.cells = new Int32Array(mesh.cellCount).map((_, cell) => cell).filter((cell) => role[cell] !== Role.unrelated);
    const domainCells = this.cells.filter((cell) => ownerCell(mesh, cell) === cell);
    const walls = this.cells
      .subarray(domainCells.length)
      .map((cell) => mesh.cellFaces.index[mesh.cellFaces.rowStart[cell]])
      .filter((face) => !isArtificial[face]);
    const [active, physical, fringe, hole] = regionNames;
    this.named = [
      this.add(active, "cell", domainCells, (each) => each === Role.active),
      this.add(physical, "face", walls, (each) => each === Role.active),
      this.add(fringe, "cell", this.cells, isInterpolated),
      this.add(hole, "cell", this.cells, (each) => each === Role.hole),
    ];
  }

  /** A region of those candidates whose role passes a test. A boundary face has the role of its boundary cell. */
  add(name: string, centring: "cell" | "face", candidates: Int32Array, has: (role: number) => boolean): Region {
    const count = elementCount(this.mesh, centring);
    const storage = this.moving
      ? new Region(`the overlapping ${centring}s`, centring, count).assign(candidates)
      : undefined;
    const follower = { region: new Region(name, centring, count, storage), candidates, has };
    this.followers.push(follower);
    this.fill(follower);
    return follower.region;
  }

  follow(role: Uint8Array): void {
    this.role = role;
    for (const follower of this.followers) this.fill(follower);
  }

  private fill({ region, candidates, has }: RoleRegions["followers"][number]): void {
    const { role, mesh } = this;
    const atFaces = region.centring === "face";
    region.assign(candidates.filter((element) => has(role[atFaces ? mesh.faceUp[element] : element])));
  }
}
