import type { Model } from "@arbalest/input";
import type { Mesh } from "@arbalest/mesh";
import type { Region, RegionSet, RegionUse } from "@arbalest/regions";
import { regionNames } from "./overlap-regions.js";
import { OverlapRun, type RunContext } from "./overlap-run.js";
import { OverlapState } from "./overlap-state.js";

/** Provides the OVERLAP statement to one run. It must come after any feature that moves nodes. */
export class OverlapFeature {
  private state?: OverlapState;

  regionUses({ overlaps }: Model): RegionUse[] {
    return overlaps.flatMap(({ grids, interpolate }) => [
      ...grids.map((grid): RegionUse => ({ ...grid, centring: "cell" })),
      ...interpolate.map((boundary): RegionUse => ({ ...boundary, centring: "face" })),
    ]);
  }

  regions(model: Model, mesh: Mesh): Map<string, (regions: RegionSet) => Region> {
    return new Map(
      regionNames.map((name, k) => [name, (regions) => this.stateOf(model, mesh, regions).regions.named[k]]),
    );
  }

  extend(context: RunContext & { readonly model: Model; readonly mesh: Mesh }): OverlapRun {
    const state = this.stateOf(context.model, context.mesh, context.regions);
    return new OverlapRun(state, context);
  }

  private stateOf(model: Model, mesh: Mesh, regions: RegionSet): OverlapState {
    this.state ??= new OverlapState(model, mesh, regions);
    return this.state;
  }
}
