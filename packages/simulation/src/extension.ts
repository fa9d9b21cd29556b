import type { Calculus, MeshMotion } from "@arbalest/calculus";
import type { Compiler, Formula, MeshAlgebra, Partition } from "@arbalest/compiler";
import type { PhaseClock, Problem, Warn } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { Portions } from "@arbalest/kernels";
import type { Extension, LoweredModel } from "@arbalest/lowering";
import type { Mesh, MeshSource } from "@arbalest/mesh";
import type { Region, RegionSet, RegionUse } from "@arbalest/regions";
import type { ExtraState, LoadedMesh } from "@arbalest/results";
import type { LinearSolver, LinearSolverOptions } from "@arbalest/sparse";
import type { ThreadPool } from "@arbalest/threads";
import type { SavedValues, TimeTerms } from "@arbalest/time";

/** The parts of the language that a run refuses unless a feature provides them. */
export type OptionalStatement = "MESH_MOTION" | "OVERLAP" | "INTERFACE" | "EXACT" | "linearsolver=petsc";

/**
 * A capability that lives in a package of its own. It is loaded only for the runs that need it, and at
 * each point of a run the features act in the order in which they were listed.
 */
export interface Feature {
  /** The feature is loaded if the input has one of these. With none listed, it is always loaded. */
  readonly provides?: readonly OptionalStatement[];
  /** Called once for each run. */
  load(): Promise<FeatureModule> | FeatureModule;
}

export interface FeatureModule {
  /** The centrings that its statements need of mesh groups. */
  regionUses?(model: Model): readonly RegionUse[];
  /** Takes charge of building the mesh, which `build` does on the pool that it is given. */
  buildMesh?(request: MeshRequest): Mesh;
  /** May change the mesh of a restart file, before any region is found on it. */
  resumeMesh?(mesh: Mesh, saved: SavedState): void;
  /** Other sources, one for each of these, from which the mesh is to be built again; undefined if it will do. */
  reshape?(model: Model, mesh: Mesh, sources: readonly MeshSource[]): MeshSource[] | undefined;
  /** Regions that it defines, which the input's own regions may use. Each is made when first needed. */
  regions?(model: Model, mesh: Mesh): ReadonlyMap<string, (regions: RegionSet) => Region>;
  /** Called once the mesh and the regions exist, before any expression is lowered. */
  extend(context: ExtensionContext): Promise<RunExtension> | RunExtension;
}

export interface MeshRequest {
  readonly model: Model;
  readonly sources: readonly MeshSource[];
  /** The run's own. */
  readonly pool: ThreadPool;
  build(pool: ThreadPool): Mesh;
}

export interface ExtensionContext {
  readonly model: Model;
  readonly loaded: readonly LoadedMesh[];
  readonly mesh: Mesh;
  readonly regions: RegionSet;
  readonly algebra: MeshAlgebra;
  /** Present with `TIME_OPTIONS`. */
  readonly time?: TimeTerms;
  readonly pool: ThreadPool;
  readonly clock: PhaseClock;
  readonly warn: Warn;
  /** The run's calculus. It exists once every feature has been extended, so call this only while lowering. */
  calculus(): Calculus;
  /** Call after changing the mesh's geometry or its holes: kernels, tables and stencils are then built again. */
  geometryChanged(): void;
}

/** What an extension adds to the system of equations. An equation's region may change between stages. */
export interface SystemAdditions {
  /** Each formula gives the first guess of its target. */
  readonly unknowns?: readonly Formula[];
  /** Evaluated after the input's deriveds, and before any equation. */
  readonly deriveds?: readonly Formula[];
  readonly equations?: readonly Formula[];
  /** Any other formulas that it will evaluate itself. */
  readonly others?: readonly Formula[];
}

/** What `RunExtension.save` gave when a restart file was written. */
export interface SavedState {
  /** Overwrites the values with those saved under the same name, and tells whether there were any. */
  stateField(field: SavedValues): boolean;
  numbers(key: string): readonly number[] | undefined;
}

/** The points at which another package can take part in a run, in the order that they come. All are optional. */
export interface RunExtension {
  readonly lowering?: Extension;
  /** Makes convection relative to the moving faces. */
  readonly motion?: MeshMotion;
  /** For a run on several processes. */
  readonly partition?: Partition;
  /** 1 for each cell that no kernel may read. */
  holes?(): Uint8Array | undefined;
  /** 1 for each cell whose value is not found from the input's equations. The error of a time step leaves them out. */
  unsolved?(): Uint8Array | undefined;
  /** The part of each element that `integral` and `mean` count. It is asked again when the geometry has changed. */
  portions?(centring: "cell" | "face"): Portions;
  /** Called when the input has been lowered. Expressions of the extension's own statements can be lowered here. */
  addToSystem?(lowered: LoweredModel): Promise<SystemAdditions | undefined> | SystemAdditions | undefined;
  /** Replaces the linear solver. `usual` makes the one that would otherwise be used, from `options`. */
  linearSolver?(usual: () => LinearSolver, options: LinearSolverOptions): LinearSolver;
  /**
   * Before any variable is evaluated: go to the initial state, or to the saved one if there is one. It is called again
   * when a simulation is reset, and with an earlier `save` when a step is rewound.
   */
  restore?(saved: SavedState | undefined): void;
  /** When the initial state has been evaluated. True if it changed the mesh: that state is then made again. */
  settle?(compiler: Compiler): boolean;
  /** When unknowns and transients have their initial values, before the first evaluation. */
  start?(compiler: Compiler): void;
  /** Before the evaluation that opens each Newton loop of a transient run. `<time>` is already that of the stage. */
  beforeStage?(): void;
  /** After each Newton step. True if it changed anything: the equations are then evaluated again. */
  afterNewtonStep?(): boolean;
  /** False keeps the Newton loop going, however small the residual. */
  isSettled?(): boolean;
  /** Under `TIME_OPTIONS`, why the step just solved must be made again, shorter. */
  objection?(): Problem | undefined;
  /** The time step stands. */
  accept?(): void;
  /** The time step is given up: go back to the state of the last `accept`. */
  reject?(): void;
  /** What `restore` needs to bring back the present state. */
  save?(): ExtraState;
  dispose?(): void;
}
