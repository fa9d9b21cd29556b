import type { Compiler, Field } from "@arbalest/compiler";
import type { Extension, LoweredModel } from "@arbalest/lowering";
import { describeElement } from "@arbalest/mesh";
import type { ExtensionContext, RunExtension, SavedState, SystemAdditions } from "@arbalest/simulation";
import { axesOf } from "../axes.js";
import { Follower } from "../follower.js";
import { Drivers } from "./drivers.js";
import { MotionLanguage } from "./motion-language.js";
import { MovingMesh } from "./moving-mesh.js";
import { NodeState, reachOf } from "./node-state.js";

const mostInitialPasses = 200;

/**
 * Moves the mesh before each stage. Geometry has no place in the Jacobian, so a motion that depends on the solution
 * is found again after each Newton step, until the two agree.
 */
export class MotionRun implements RunExtension {
  readonly lowering: Extension;
  readonly motion: RunExtension["motion"];
  /** Absent if the motion is known beforehand, since its mere presence makes Newton's loop do more. */
  afterNewtonStep?: () => boolean;
  private readonly state: NodeState;
  private readonly moving: MovingMesh;
  private readonly drivers: Drivers;
  private readonly follower: Follower;
  private readonly reach: number;
  private compiler?: Compiler;
  private isResumed = false;
  private initialPasses = 0;
  private hasJustMoved = false;

  constructor(private readonly context: ExtensionContext) {
    const { mesh, model, regions, pool, clock } = context;
    const axes = axesOf(mesh, model.motions[0].span);
    this.state = new NodeState(mesh);
    this.moving = new MovingMesh(context, this.state);
    this.drivers = new Drivers(context, this.state, axes);
    this.reach = reachOf(mesh.nodeX);
    const patches = [...mesh.groups, ...model.regions.flatMap(({ name }) => regions.find(name) ?? [])]
      .filter((region) => region.centring === "face" && !("storage" in region && region.storage))
      .map(({ members }) => members);
    this.follower = clock.time("motion", () => new Follower(mesh, this.drivers.isDriven, { patches, pool }));
    const language = new MotionLanguage(context, this.state);
    this.lowering = language.extension;
    this.motion = language.calculusHooks;
  }

  async addToSystem(lowered: LoweredModel): Promise<SystemAdditions> {
    await this.drivers.lower(lowered);
    // A steady run has no stages, and its constants may be changed between Newton steps.
    if (!this.drivers.isPrescribed || !this.context.model.transient) {
      this.afterNewtonStep = () => {
        this.hasJustMoved = this.move(this.tolerance);
        return this.hasJustMoved;
      };
    }
    return { others: [...this.drivers.formulas, ...this.moving.velocityFormulas] };
  }

  restore(saved: SavedState | undefined): void {
    const { changing } = this.state;
    for (const field of changing) field.values.fill(0);
    this.isResumed = changing.every((field) => saved?.stateField(field));
    for (const field of changing) field.touch();
    this.initialPasses = 0;
    this.moving.placeNodes();
    this.moving.beginStep();
  }

  /** The displacement need not be 0 at the start, and may depend on initial values that depend on it. */
  settle(compiler: Compiler): boolean {
    this.compiler = compiler;
    if (this.isResumed || !this.move(this.initialPasses === 0 ? 0 : this.tolerance)) return false;
    if (++this.initialPasses < mostInitialPasses) return true;
    throw this.moving.failure({
      code: "motion/no-initial-position",
      message: "the initial displacement of the mesh does not settle: each move asks for another",
      help: "write it with the initial position <nodex0[l=:]>, not the present one, or give a velocity",
    });
  }

  start(): void {
    this.moving.beginStep();
  }

  beforeStage(): void {
    this.hasJustMoved = false;
    this.move(-1);
  }

  isSettled(): boolean {
    return !this.hasJustMoved;
  }

  accept(): void {
    this.moving.beginStep();
  }

  reject(): void {
    this.moving.undoStep();
  }

  save(): { fields: Field[] } {
    return { fields: [...this.state.initial.fields, ...this.state.changing] };
  }

  dispose(): void {
    this.follower.dispose();
  }

  /** A change of position that is too small to be worth another Newton step. */
  private get tolerance(): number {
    return Math.max(this.context.model.general.newtResTol, 1e-14) * this.reach;
  }

  /** Moves the mesh as the statements now ask, if some node would go further than `least`. True if it did. */
  private move(least: number): boolean {
    const { compiler, context, moving } = this;
    if (!compiler) return false;
    const present = this.state.displacement.get(new Float64Array(context.mesh.nodeX.length));
    const wanted = present.slice();
    const problem = this.drivers.evaluate(compiler, wanted);
    if (problem) throw moving.failure(problem);
    if (wanted.every((distance, k) => Math.abs(distance - present[k]) <= least)) return false;
    context.clock.time("motion", () => {
      this.follower.follow(wanted);
      this.requirePeriodic(wanted);
      moving.moveTo(wanted, compiler);
    });
    return true;
  }

  private requirePeriodic(displacement: Float64Array): void {
    const { mesh } = this.context;
    const { leaders } = this.follower;
    if (!mesh.glue) return;
    const place = displacement.findIndex(
      (distance, k) => Math.abs(distance - displacement[3 * leaders[Math.floor(k / 3)] + (k % 3)]) > 1e-9 * this.reach,
    );
    if (place < 0) return;
    const node = Math.floor(place / 3);
    const [one, other] = [node, leaders[node]].map((each) => describeElement(mesh, "node", each));
    throw this.moving.failure({
      code: "motion/not-periodic",
      message: `${one} and ${other} are glued together, but MESH_MOTION moves them apart`,
      help: "give the motion the same period as the mesh",
    });
  }
}
