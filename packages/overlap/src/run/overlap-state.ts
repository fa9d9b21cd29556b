import type { Model } from "@arbalest/input";
import type { Mesh } from "@arbalest/mesh";
import type { RegionSet } from "@arbalest/regions";
import type { ThreadPool } from "@arbalest/threads";
import type { OverlapDefinition } from "../definition.js";
import { findOverlap, type Overlap } from "../find-overlap.js";
import { definitionsOf, RoleRegions } from "./overlap-regions.js";

/** The overlap as it is now, and the regions that follow it. It exists before the rest of the run does. */
export class OverlapState {
  readonly definitions: readonly OverlapDefinition[];
  readonly moving: boolean;
  readonly regions: RoleRegions;
  overlap: Overlap;

  constructor(
    readonly model: Model,
    readonly mesh: Mesh,
    regions: RegionSet,
  ) {
    this.definitions = definitionsOf(model, regions);
    this.moving = model.motions.length > 0;
    this.overlap = findOverlap(mesh, this.definitions, { accuracy: model.kernel.accuracy, moving: this.moving });
    this.regions = new RoleRegions(mesh, this.definitions, this.overlap.role, this.moving);
  }

  findAgain(unready: Uint8Array, pool: ThreadPool): void {
    const { accuracy } = this.model.kernel;
    this.overlap = findOverlap(this.mesh, this.definitions, { accuracy, moving: true, unready, pool });
    this.regions.follow(this.overlap.role);
  }
}
