import { Field, type Formula, type MeshAlgebra, type StencilSource } from "@arbalest/compiler";
import { ArbalestError, type PhaseClock, type Problem, runError, type Warn } from "@arbalest/diagnostics";
import type { LoweredModel } from "@arbalest/lowering";
import { describeElement } from "@arbalest/mesh";
import type { Region, RegionSet } from "@arbalest/regions";
import type { ThreadPool } from "@arbalest/threads";
import type { SavedValues, TimeTerms } from "@arbalest/time";
import { Role } from "../definition.js";
import type { Portions } from "../portions.js";
import { CellPasts } from "./cell-pasts.js";
import { isInterpolated } from "./overlap-regions.js";
import type { OverlapState } from "./overlap-state.js";

/** What the overlap needs of the run that it is part of. */
export interface RunContext {
  readonly regions: RegionSet;
  readonly algebra: MeshAlgebra;
  readonly time?: TimeTerms;
  readonly pool: ThreadPool;
  readonly clock: PhaseClock;
  readonly warn: Warn;
  geometryChanged(): void;
}

/** Supplies the equations of fringe and hole cells, and finds the overlap again whenever nodes have moved. */
export class OverlapRun {
  private readonly pasts: CellPasts;
  private hasWarned = false;
  private isResumed = false;
  /** Where the nodes were when the overlap was last found; absent if they cannot move. */
  private readonly nodeX?: Float64Array;
  /** Absent if nothing moves, since its mere presence makes Newton's loop do more. */
  readonly afterNewtonStep?: () => boolean;
  readonly settle?: () => boolean;

  constructor(
    private readonly state: OverlapState,
    private readonly context: RunContext,
  ) {
    this.pasts = new CellPasts(state.mesh.cellCount, context.time);
    this.nodeX = state.moving ? state.mesh.nodeX.slice() : undefined;
    if (state.moving) this.afterNewtonStep = this.settle = () => this.followNodes();
    this.warnIfNarrow();
    this.warnOfBuriedGrids();
  }

  holes(): Uint8Array {
    return this.state.overlap.role.map((role) => (role === Role.hole ? 1 : 0));
  }

  /** 1 for each cell whose equations are supplied here. */
  unsolved(): Uint8Array {
    return this.state.overlap.role.map((role) => (role > Role.active ? 1 : 0));
  }

  portions(centring: "cell" | "face"): Portions {
    return this.context.clock.time("overlap", () => this.state.overlap.portions(centring));
  }

  /** An unknown that lives on just one of the grids has nothing to be interpolated from, and is left alone. */
  addToSystem({ variables }: LoweredModel): { equations: Formula[] } {
    const unknowns = variables.filter(({ definition }) => definition.type === "unknown").map(({ field }) => field);
    const byRegion = new Map<Region, Field[]>();
    for (const unknown of unknowns) {
      const { region } = unknown;
      if (region && this.spansGrids(region)) byRegion.set(region, [...(byRegion.get(region) ?? []), unknown]);
    }
    return { equations: [...byRegion].flatMap(([region, fields]) => this.equationsOf(region, fields)) };
  }

  save(): { fields: SavedValues[] } {
    return { fields: this.state.moving ? [this.savedPasts()] : [] };
  }

  restore(saved?: { stateField(field: SavedValues): boolean }): void {
    this.pasts.forget();
    this.isResumed = this.state.moving && saved?.stateField(this.savedPasts()) === true;
    this.followNodes();
  }

  start(): void {
    this.followNodes();
    if (!this.isResumed) this.pasts.record(this.state.overlap.role);
  }

  beforeStage(): void {
    if (this.state.moving) this.pasts.beginStep();
    this.followNodes();
  }

  objection(): Problem | undefined {
    const { mesh, definitions, moving, overlap } = this.state;
    if (!moving) return undefined;
    const unready = this.pasts.unready().subarray(0, mesh.domainCellCount);
    const cell = unready.findIndex((isUnready, each) => isUnready === 1 && overlap.role[each] === Role.active);
    if (cell < 0) return undefined;
    return {
      code: "overlap/moves-too-far",
      span: definitions[0].span,
      message: `${describeElement(mesh, "cell", cell)} came out of a hole too lately to have past values`,
      help: "take shorter time steps, or make the moving grid wider",
    };
  }

  accept(): void {
    if (!this.state.moving) return;
    // Without TIME_OPTIONS nothing has asked, and the step cannot be made again.
    const problem = this.context.time ? undefined : this.objection();
    if (problem) throw runError(problem);
    this.pasts.record(this.state.overlap.role);
    this.pasts.calmCarriedRates(this.state.overlap.role);
  }

  reject(): void {
    this.followNodes();
  }

  /** True if the nodes had moved. */
  private followNodes(): boolean {
    const { state, context, nodeX } = this;
    if (!nodeX || nodeX.every((x, k) => x === state.mesh.nodeX[k])) return false;
    try {
      context.clock.time("overlap", () => state.findAgain(this.pasts.unready(), context.pool));
    } catch (error) {
      if (!(error instanceof ArbalestError)) throw error;
      throw runError(...error.diagnostics.map((problem) => ({ ...problem, notes: this.timeNote() })));
    }
    nodeX.set(state.mesh.nodeX);
    context.geometryChanged();
    this.warnIfNarrow();
    return true;
  }

  private savedPasts(): SavedValues {
    const region = this.context.regions.get("<allcells>");
    return { name: "overlap levels in use", values: this.pasts.levelsInUse, region };
  }

  private warnIfNarrow(): void {
    const { narrowing } = this.state.overlap;
    if (!narrowing || this.hasWarned) return;
    this.hasWarned = true;
    this.context.warn({
      ...narrowing,
      code: "overlap/narrow",
      message: "the grids overlap so narrowly that the solution may be only first-order accurate",
      notes: [`for full accuracy there is ${narrowing.message}`],
    });
  }

  private warnOfBuriedGrids(): void {
    const { definitions, overlap } = this.state;
    for (const { grids, span } of definitions) {
      for (const { name } of grids.filter(
        ({ members }) => !members.some((cell) => overlap.role[cell] === Role.active),
      )) {
        this.context.warn({
          code: "overlap/buried-grid",
          span,
          message: `${name} lies wholly under the grids that are listed after it, so it and its walls play no part`,
          help: "list the grids in rising priority: the background first, and a body's grid after it",
        });
      }
    }
  }

  private spansGrids({ centring, mask }: Region): boolean {
    const reaches = ({ members }: { readonly members: Int32Array }): boolean => members.some((cell) => mask[cell]);
    return centring === "cell" && this.state.definitions.some(({ grids }) => grids.filter(reaches).length > 1);
  }

  /** A fringe cell takes the value that another grid has there, and a hole keeps the one that it has. */
  private equationsOf(region: Region, unknowns: readonly Field[]): Formula[] {
    const { state, context } = this;
    const { algebra } = context;
    const candidates = state.regions.cells.filter((cell) => region.mask[cell]);
    const unsolved = state.regions.add(
      `the fringe and hole cells of ${region.name}`,
      "cell",
      candidates,
      (role) => role > Role.active,
    );
    const fringe = state.regions.add(`the fringe cells of ${region.name}`, "cell", candidates, isInterpolated);
    const build = () => [context.clock.time("overlap", () => state.overlap.interpolationWithin(region.mask))];
    const family = { key: `overlap ${region.name}`, complete: true, build };
    const stencil: StencilSource = { family, variant: "value", from: "cell", to: "cell" };
    return unknowns.map((unknown) => {
      const value = algebra.read(unknown);
      const wanted = algebra.choice(algebra.member(fringe), algebra.weightedSum(stencil, value), algebra.frozen(value));
      const target = new Field(`the overlap of ${unknown.name}`, state.mesh, unsolved);
      return { target, term: algebra.subtract(value, wanted), span: state.definitions[0].span };
    });
  }

  private timeNote(): string[] {
    const { time } = this.context;
    return [
      time
        ? `the grids are where they lie at time ${Number(time.time.values[0].toPrecision(6))}`
        : "the grids have moved",
    ];
  }
}
