import type { Compiler, Formula } from "@arbalest/compiler";
import { ArbalestError, type Problem, runError } from "@arbalest/diagnostics";
import { describeElement, updateGeometry } from "@arbalest/mesh";
import type { ExtensionContext } from "@arbalest/simulation";
import { type NodePath, Sweeper } from "../sweeper.js";
import { type NodeState, reachOf } from "./node-state.js";

/** The mesh at the start of a step. */
interface StepStart {
  readonly time: number;
  readonly nodeX: Float64Array;
  /** The values of `NodeState.changing`. */
  readonly values: readonly Float64Array[];
  /** Less the part that `Sweeper.addWarp` gives. */
  readonly swept: Float64Array;
  /** Absent before the first step, and for schemes that do not need it. */
  readonly velocity?: Float64Array;
}

/** The axis, from 0, along which the radius of a body of revolution runs. */
export function radialAxis({ model }: ExtensionContext): number | undefined {
  return model.general.axisymmetric && (model.general.axisymmetric === "x" ? 1 : 0);
}

/** Keeps the mesh's geometry and swept volumes in step with the displacement of its nodes. */
export class MovingMesh {
  /**
   * Straight paths between steps miss a sliver of O(Δt³), which would hold any scheme to second order. Above that
   * order the paths are cubics, and these formulas give their end slopes.
   */
  readonly velocityFormulas: readonly Formula[] = [];
  private readonly sweeper: Sweeper;
  private readonly initial: Float64Array;
  private start: StepStart;

  constructor(
    private readonly context: ExtensionContext,
    private readonly state: NodeState,
  ) {
    const { mesh, model, time, algebra } = context;
    this.sweeper = new Sweeper(mesh, radialAxis(context));
    this.initial = mesh.nodeX.slice();
    if (time && (model.time?.scheme === "bdf3" || model.time?.scheme === "bdf4")) {
      this.velocityFormulas = state.velocity.fields.map((target, axis) => ({
        target,
        term: time.derivative(algebra.read(state.displacement.fields[axis])),
      }));
    }
    this.start = this.snapshot();
  }

  /** Moves the nodes, sweeping from where the step began. */
  moveTo(displacement: Float64Array, compiler: Compiler): void {
    const { state, sweeper, start } = this;
    state.displacement.set(displacement);
    for (const formula of this.velocityFormulas) compiler.evaluate(formula);
    this.placeNodes();
    state.swept.values.set(start.swept);
    sweeper.addSwept(this.path(), state.swept.values);
    sweeper.addWarp(1, state.swept.values);
    state.swept.touch();
  }

  /** Puts the nodes where the state says. */
  placeNodes(): void {
    const { mesh, pool, clock } = this.context;
    const wanted = this.state.displacement.get(new Float64Array(mesh.nodeX.length));
    for (let k = 0; k < wanted.length; k++) wanted[k] += this.initial[k];
    if (wanted.every((x, k) => x === mesh.nodeX[k])) return;
    this.requireClearOfAxis(wanted);
    mesh.nodeX.set(wanted);
    this.context.geometryChanged();
    try {
      clock.time("mesh", () => updateGeometry(mesh, { pool }));
    } catch (error) {
      throw error instanceof ArbalestError ? this.failure(error.diagnostics[0]) : error;
    }
  }

  /** Takes the present state as the start of the next step. */
  beginStep(): void {
    this.start = this.snapshot();
  }

  undoStep(): void {
    for (const [k, field] of this.state.changing.entries()) {
      field.values.set(this.start.values[k]);
      field.touch();
    }
    this.placeNodes();
  }

  /** An error that says when it happened. */
  failure(problem: Problem): ArbalestError {
    const { model, time } = this.context;
    const when = time ? [`this is at time ${Number(this.now.toPrecision(6))}`] : [];
    const span = problem.span ?? model.motions[0].span;
    return runError({ ...problem, span, notes: [...(problem.notes ?? []), ...when] });
  }

  private get now(): number {
    return this.context.time?.time.values[0] ?? 0;
  }

  private get velocity(): Float64Array {
    return this.state.velocity.get(new Float64Array(this.initial.length));
  }

  private snapshot(): StepStart {
    const { mesh, time } = this.context;
    const swept = this.state.swept.values.slice();
    this.sweeper.addWarp(-1, swept);
    const hasVelocity = this.velocityFormulas.length > 0 && time?.started.values[0] === 1;
    return {
      time: this.now,
      nodeX: mesh.nodeX.slice(),
      values: this.state.changing.map(({ values }) => values.slice()),
      swept,
      velocity: hasVelocity ? this.velocity : undefined,
    };
  }

  private path(): NodePath {
    const { time, nodeX: from, velocity } = this.start;
    const to = this.context.mesh.nodeX;
    const duration = this.now - time;
    if (this.velocityFormulas.length === 0 || duration === 0) return { from, to };
    const late = this.velocity.map((speed) => duration * speed);
    // With no velocity at the start, the path is the parabola that has the right one at the end.
    const early = late.map((slope, k) => (velocity ? duration * velocity[k] : 2 * (to[k] - from[k]) - slope));
    return { from, to, slopes: [early, late] };
  }

  private requireClearOfAxis(nodeX: Float64Array): void {
    const radial = radialAxis(this.context);
    if (radial === undefined) return;
    const least = -1e-10 * reachOf(nodeX);
    const place = nodeX.findIndex((x, k) => k % 3 === radial && x < least);
    if (place < 0) return;
    throw this.failure({
      code: "motion/across-axis",
      message: `${describeElement(this.context.mesh, "node", Math.floor(place / 3))} would cross the axis of revolution`,
      help: "make the radial motion vanish on the axis",
    });
  }
}
