import type { MeshTerm } from "@arbalest/compiler";
import { describeRank, mapTensor, scalar } from "@arbalest/expression";
import type { MeshTensor, MeshTerms, OperatorCall, ToFace } from "@arbalest/lowering";
import { Operand, varies } from "../operand.js";
import { hoop, Revolution } from "../revolution.js";
import type { Discretisation, TransportTerm } from "../schemes/discretisation.js";
import { FiniteVolume } from "../schemes/finite-volume.js";
import { PointValues } from "../schemes/point-values.js";
import type { CalculusSettings, Transport } from "../settings.js";
import { StencilSources } from "../stencils/stencil-sources.js";

/** What the operators of one run share. */
export class Context {
  readonly revolution?: Revolution;
  readonly stencils: StencilSources;
  readonly finiteVolume: FiniteVolume;
  /** Present above second order. */
  readonly pointValues?: PointValues;
  /** The discretisation of the run's accuracy. */
  readonly usual: Discretisation;
  /** The cell vector a behind each term that was written as flux(a). */
  readonly velocities = new Map<MeshTerm, Operand>();

  constructor(readonly settings: CalculusSettings) {
    this.revolution = settings.axisymmetric && new Revolution(settings.mesh, settings.axisymmetric);
    this.stencils = new StencilSources(settings, this.revolution);
    this.finiteVolume = new FiniteVolume(this.stencils);
    this.pointValues = this.stencils.accuracy > 2 ? new PointValues(this.stencils, this.revolution) : undefined;
    this.usual = this.pointValues ?? this.finiteVolume;
  }

  atCells(call: OperatorCall, parameter: string): Operand {
    return new Operand(call.terms, call.tensor(parameter, "cell"), flipsOf(call, parameter));
  }

  /** An argument at faces. A cell field is interpolated whole; in a mixture, each cell value is. */
  atFaces(call: OperatorCall, parameter: string): Operand {
    if (livesOnFaces(call, parameter)) {
      const value = call.tensor(parameter, "face", { toFace: this.toFace(call.terms) });
      return new Operand(call.terms, value, flipsOf(call, parameter));
    }
    const field = this.atCells(call, parameter);
    return field.with(this.usual.interpolate(field));
  }

  toFace(terms: MeshTerms): ToFace {
    return (term, indices) => this.usual.interpolate(new Operand(terms, scalar(term), indices)).components[0];
  }

  /** Lets a boundary cell take the value of the cell behind it. Finite-volume stencils see to that themselves. */
  inDomain(terms: MeshTerms, value: MeshTensor): MeshTensor {
    return this.pointValues || this.revolution ? mapTensor(value, (term) => terms.atOwner(term)) : value;
  }

  /** Completes the divergence of a tensor on a body of revolution, given its part `hoopRow` whose first index is θ. */
  withHoopTerm(call: OperatorCall, plane: MeshTensor, hoopRow: () => MeshTensor): MeshTensor {
    const { revolution } = this;
    if (!revolution || plane.rank === 0) return plane;
    return call.tensors.add(plane, revolution.overRadius(call.terms, "cell", revolution.turn(call.terms, hoopRow())));
  }

  /** Completes a gradient on a body of revolution. `field` gives the operand at the same centring. */
  withHoopGradient(
    call: OperatorCall,
    plane: Operand,
    centring: "cell" | "face" | "node",
    field: () => MeshTensor,
  ): MeshTensor {
    const { revolution } = this;
    if (!revolution || plane.tensor.rank === 1) return plane.tensor;
    const { terms } = call;
    const slope = revolution.turn(terms, plane.row(revolution.radial).tensor);
    const { components } = revolution.overRadius(terms, centring, revolution.turn(terms, field()), slope);
    const { rank } = plane.tensor;
    return { rank, components: [...plane.tensor.components.slice(0, (hoop - 1) * components.length), ...components] };
  }

  /** Tells time stepping of a term, which it returns as it is to be used. */
  report(kind: Transport["kind"], field: Operand, { value, rate }: TransportTerm): MeshTensor {
    const { terms, tensor } = field;
    const results = this.inDomain(terms, value);
    results.components.forEach((result, k) => {
      const transported: MeshTerm = tensor.components[k];
      if (result.kind === "number" || !varies(terms, transported)) return;
      this.settings.onTransport?.({ kind, result, transported, rate: () => terms.atOwner(rate()) });
    });
    return results;
  }
}

/** Whether an argument holds values that are best found at faces: face values, or a gradient. */
export function livesOnFaces(call: OperatorCall, parameter: string): boolean {
  const centrings = call.centringsOf(parameter);
  return centrings.has("face") || centrings.has("context");
}

/** The mirrors in which an argument changes sign although its rank does not say so. */
function flipsOf(call: OperatorCall, parameter: string): number[] {
  if (parameter === "expression" && call.options.has("reflect")) return call.options.reflections();
  const argument = call.required(parameter);
  if (argument.kind === "name") return argument.l.filter((index) => index !== ":");
  return argument.kind === "call" && argument.name.toLowerCase() === "curl" ? [1, 2, 3] : [];
}

/** The one of these options that is given, if any. */
export function chosenOption<Name extends string>(call: OperatorCall, names: readonly Name[]): Name | undefined {
  const given = names.filter((name) => call.options.has(name));
  if (given.length < 2) return given[0];
  const message = `${call.name} cannot be both ${given[0]} and ${given[1]}`;
  throw call.error({ code: "calculus/conflicting-options", message, help: "keep one of them" });
}

export function requireRank(
  call: OperatorCall,
  parameter: string,
  rank: number,
  allowed: readonly number[],
  help: string,
): void {
  if (allowed.includes(rank)) return;
  const message = `the ${parameter} of ${call.name} cannot be ${describeRank(rank)}`;
  throw call.error({ code: "calculus/rank", message, help }, call.required(parameter));
}
