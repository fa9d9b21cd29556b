import { type Compiler, Field, type Formula, type MeshTerm } from "@arbalest/compiler";
import { inputError, type Problem, type Span } from "@arbalest/diagnostics";
import { describeRank, subterms } from "@arbalest/expression";
import type { Model } from "@arbalest/input";
import type { LoweredModel } from "@arbalest/lowering";
import { describeElement } from "@arbalest/mesh";
import { Region } from "@arbalest/regions";
import type { ExtensionContext } from "@arbalest/simulation";
import { axisNames } from "../axes.js";
import type { NodeState } from "./node-state.js";

type MeshMotion = Model["motions"][number];

/** The `MESH_MOTION` statements, as formulas for the displacement of the nodes that they name. */
export class Drivers {
  /** 1 for each node that some statement moves. */
  readonly isDriven: Uint8Array;
  /** Three for each statement. */
  readonly formulas: Formula[] = [];
  /** Whether the motion reads nothing but the time, constants and initial positions. */
  isPrescribed = true;
  private readonly nodes: Region[] = [];

  constructor(
    private readonly context: ExtensionContext,
    private readonly state: NodeState,
    private readonly axes: readonly number[],
  ) {
    const { mesh, model } = context;
    this.isDriven = new Uint8Array(mesh.nodeCount);
    // Where regions meet, the later statement has the node.
    for (const motion of model.motions.toReversed()) {
      const members = this.claimNodes(motion);
      this.nodes.unshift(new Region(`the nodes of ${motion.region.name}`, "node", mesh.nodeCount).assign(members));
    }
  }

  async lower(lowered: LoweredModel): Promise<void> {
    const { model, mesh, time } = this.context;
    const constants = lowered.variables.filter(({ definition }) => definition.type === "constant");
    const known = new Set([...constants.map(({ field }) => field), ...this.state.initial.fields, time?.time]);
    const isKnown = (part: MeshTerm): boolean =>
      part.kind !== "atom" || (part.atom.kind === "read" && known.has(part.atom.field));
    for (const [k, motion] of model.motions.entries()) {
      for (const [axis, given] of (await this.vectorOf(motion, lowered)).entries()) {
        this.isPrescribed &&= [...subterms(given)].every(isKnown);
        const target = new Field(`the ${motion.gives} along ${axisNames[axis]}`, mesh, this.nodes[k]);
        const term = motion.gives === "velocity" ? this.integrate(given, axis, motion.span) : given;
        this.formulas.push({ target, term, span: motion.span });
      }
    }
  }

  /** Writes the displacement of the driven nodes, three numbers for each. Returns what is wrong with it, if anything. */
  evaluate(compiler: Compiler, displacement: Float64Array): Problem | undefined {
    for (const [k, formula] of this.formulas.entries()) {
      compiler.evaluate(formula);
      const axis = k % 3;
      const isFlat = !this.axes.includes(axis);
      for (const node of this.nodes[Math.floor(k / 3)].members) {
        const value = formula.target.values[node];
        if (!Number.isFinite(value)) return compiler.explainNonFinite(formula, node);
        if (isFlat && value !== 0) return this.leavesPlane(node, axis, formula.span);
        displacement[3 * node + axis] = value;
      }
    }
    return undefined;
  }

  private claimNodes({ region: { name, span } }: MeshMotion): Int32Array {
    const { mesh, regions } = this.context;
    const { centring, members, storage } = regions.get(name, span);
    if (storage || members.length === 0) {
      throw inputError({
        code: "motion/bad-region",
        span,
        message: `MESH_MOTION cannot move ${name}, ${storage ? "whose members change during the run" : "which is empty"}`,
        help: "name a static region of cells, faces or nodes",
      });
    }
    const isNamed = new Uint8Array(mesh.nodeCount);
    const { rowStart, index } = centring === "cell" ? mesh.cellNodes : mesh.faceNodes;
    for (const element of members) {
      if (centring === "node") isNamed[element] = 1;
      else for (let k = rowStart[element]; k < rowStart[element + 1]; k++) isNamed[index[k]] = 1;
    }
    const all = new Int32Array(mesh.nodeCount).map((_, node) => node);
    const claimed = all.filter((node) => isNamed[node] > this.isDriven[node]);
    for (const node of claimed) this.isDriven[node] = 1;
    return claimed;
  }

  private async vectorOf({ expression, gives }: MeshMotion, lowered: LoweredModel): Promise<readonly MeshTerm[]> {
    const { zero } = this.context.algebra;
    const { rank, components } = await lowered.expression(expression, "node");
    if (rank === 1) return components;
    if (rank === 0 && components[0] === zero) return [zero, zero, zero];
    throw inputError({
      code: "motion/rank",
      span: expression.span,
      message: `the ${gives} of MESH_MOTION must be a vector, but is ${describeRank(rank)}`,
      help: "write vector(x,y,z)",
    });
  }

  /** Solves ddt(d) = v for d. The scheme's ddt(d) rises with d by its coefficient, which is 0 before the first step. */
  private integrate(velocity: MeshTerm, axis: number, span: Span): MeshTerm {
    const { algebra, time } = this.context;
    if (!time) {
      const message = "MESH_MOTION by a velocity needs TIME_OPTIONS";
      const help = "add a statement such as TIME_OPTIONS dt=0.01,end=1, or give the displacement";
      throw inputError({ code: "motion/no-time-options", span, message, help });
    }
    const present = algebra.read(this.state.displacement.fields[axis]);
    const coefficient = algebra.read(time.coefficient);
    const driving = time.isExplicit ? time.lagged(velocity, span) : velocity;
    const change = algebra.divide(algebra.subtract(driving, time.kinematicDerivative(present)), coefficient);
    return algebra.choice(coefficient, algebra.add(present, change), present);
  }

  private leavesPlane(node: number, axis: number, span?: Span): Problem {
    const name = axisNames[axis];
    return {
      code: "motion/out-of-plane",
      span,
      message: `MESH_MOTION moves ${describeElement(this.context.mesh, "node", node)} along ${name}, in which the mesh has no extent`,
      help: `make the ${name} component 0, or use a mesh that extends along ${name}`,
    };
  }
}
