import type { MeshTerm } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { Dimension, mapTensor, spanOf } from "@arbalest/expression";
import type { BuiltInName, Extension, MeshTensor, MeshTerms, Operator, OperatorCall } from "@arbalest/lowering";
import type { ExtensionContext, RunExtension } from "@arbalest/simulation";
import { type TimeTerms, timeLanguage } from "@arbalest/time";
import { radialAxis } from "./moving-mesh.js";
import { nodeNormals } from "./node-normals.js";
import type { NodeState } from "./node-state.js";

const speed = Dimension.length.over(Dimension.time);

/** What a moving mesh adds to the language, and what it changes in it. */
export class MotionLanguage {
  readonly extension: Extension;
  /** Absent unless the run has `TIME_OPTIONS`. */
  readonly calculusHooks: RunExtension["motion"];

  constructor(
    private readonly context: ExtensionContext,
    private readonly state: NodeState,
  ) {
    const { time } = context;
    this.extension = { names: this.names(), operators: time && this.operators(time) };
    this.calculusHooks = time && {
      faceSpeed: ({ terms }) => this.faceSpeed(terms, time),
      cellVelocity: ({ terms }) =>
        [1, 2, 3].map((axis) => time.kinematicDerivative(terms.geometry.position("cell", axis))),
    };
  }

  private names(): Record<string, BuiltInName> {
    const { algebra, time, model } = this.context;
    const { initial, swept } = this.state;
    return {
      "<nodex0>": {
        centring: "node",
        rank: 1,
        units: Dimension.length,
        value: (_terms, [axis]) => algebra.read(initial.fields[axis - 1]),
      },
      "<nodenorm>": {
        centring: "node",
        rank: 1,
        units: Dimension.one,
        value: ({ geometry }, [axis]) =>
          geometry.hasAxis(axis)
            ? geometry.vectorTable("nodenorm", "node", axis, () => nodeNormals(this.context))
            : algebra.zero,
      },
      "<facesweptvolume>": {
        centring: "face",
        units: (dimension) => Dimension.length.power(dimension + (model.general.axisymmetric ? 1 : 0)),
        value: () => algebra.read(swept),
      },
      "<facemeshflux>": {
        centring: "face",
        units: speed,
        value: (terms, _l, span) => {
          if (time) return this.faceSpeed(terms, time);
          if (!model.transient) return algebra.zero;
          const help = "add TIME_OPTIONS, or take the change of <facesweptvolume> over your own step";
          throw inputError({ code: "motion/no-step-size", span, message: "<facemeshflux> needs TIME_OPTIONS", help });
        },
      },
    };
  }

  private operators(time: TimeTerms): Record<string, Operator> {
    const { ddt, d2dt2 } = timeLanguage(time).operators ?? {};
    const isOfCellValues = (call: OperatorCall): boolean =>
      call.context === "cell" && ["expression", "density"].some((p) => call.has(p) && call.centringsOf(p).size > 0);
    return {
      ddt: { ...ddt, lower: (call) => (isOfCellValues(call) ? this.rateAtRest(call, time) : ddt.lower(call)) },
      d2dt2: {
        ...d2dt2,
        lower(call) {
          if (!isOfCellValues(call)) return d2dt2.lower(call);
          throw call.error({
            code: "motion/second-derivative",
            message: "d2dt2 of a cell value cannot be used with MESH_MOTION",
            help: "make the rate an unknown of its own, and write two equations with ddt",
          });
        },
      },
    };
  }

  /**
   * The rate of change at a fixed point: d(V e)/dt / V, less what the moving faces sweep in. Volumes and swept volumes
   * pass through the same formula of the time scheme, so for a uniform e the two cancel. A boundary cell has no
   * volume, and gives the rate that is seen in moving with it.
   *
   * An explicit scheme lags the last division by V with the rest of the equation. The volumes swept are still those of
   * this stage, and they carry the field of the stage before.
   */
  private rateAtRest(call: OperatorCall, time: TimeTerms): MeshTensor {
    const { algebra, terms, site } = call;
    const isOnBoundary = terms.geometry.isBoundaryCell();
    const volume = algebra.choice(isOnBoundary, algebra.one, this.measure(terms, "cell"));
    const density = call.has("density") ? call.scalar("density", "cell") : algebra.one;
    const written = call.required("expression");
    const fixedIndices = written.kind === "name" ? written.l.filter((index) => index !== ":") : [];
    const span = spanOf(call.written);
    const stageBefore = {
      value: (term: MeshTerm) => (term.kind === "number" ? term : time.lagged(term, span)),
      slope: (term: MeshTerm) => algebra.divide(time.lagged(algebra.multiply(volume, term), span), volume),
    };
    return mapTensor(call.tensor("expression", "cell"), (term, indices) => {
      const amount = algebra.multiply(density, term);
      if (amount === algebra.zero) return amount;
      const content = algebra.multiply(volume, amount);
      const sweptIn = (earlier?: typeof stageBefore): MeshTerm => {
        const rate = this.context.calculus().meshConvection(site, amount, [...fixedIndices, ...indices], earlier);
        return algebra.choice(isOnBoundary, algebra.zero, rate);
      };
      if (time.isExplicit) {
        return algebra.divide(
          time.derivativePlus(content, algebra.multiply(volume, sweptIn(stageBefore)), span),
          volume,
        );
      }
      return algebra.add(algebra.divide(time.derivative(content, span), volume), sweptIn());
    });
  }

  /** A face on the axis of a body of revolution has no area, and sweeps nothing. */
  private faceSpeed(terms: MeshTerms, time: TimeTerms): MeshTerm {
    const { algebra } = terms;
    const area = this.measure(terms, "face");
    return algebra.choice(
      area,
      algebra.divide(time.kinematicDerivative(algebra.read(this.state.swept)), area),
      algebra.zero,
    );
  }

  /** Volume or area, as divergences count it. */
  private measure({ algebra, geometry }: MeshTerms, centring: "cell" | "face"): MeshTerm {
    const plane = centring === "cell" ? geometry.cellVolume() : geometry.faceArea();
    const radial = radialAxis(this.context);
    if (radial === undefined) return plane;
    const circle = algebra.multiply(algebra.number(2 * Math.PI), geometry.position(centring, radial + 1));
    return algebra.multiply(circle, plane);
  }
}
