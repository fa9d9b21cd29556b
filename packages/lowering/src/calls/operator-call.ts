import type { MeshAlgebra, MeshTerm, Primitive } from "@arbalest/compiler";
import type { CallExpression, Expression, TensorAlgebra } from "@arbalest/expression";
import { describeRank, mapTensor, scalar, spanOf } from "@arbalest/expression";
import type { VariableCentring } from "@arbalest/input";
import type { Centring } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { centringsOf } from "../centrings-of.js";
import type { Environment } from "../environment.js";
import type { ExpressionLowerer, Scope } from "../expression-lowerer.js";
import type { CallProblem, MeshTensor, NaturalCentring, Operator, Site, ToFace } from "../extension.js";
import type { MeshTerms } from "../mesh/mesh-terms.js";
import { isRelativeRegion } from "../operators/relative-regions.js";
import { BoundCall } from "./bound-call.js";

export interface ArgumentOptions {
  /** Replaces the kernel average that takes the argument's cell values to faces. */
  readonly toFace?: ToFace;
}

/** What an operator is given in order to lower one of its calls. */
export class OperatorCall extends BoundCall {
  /** The centring of the place where the call is written. */
  readonly context: VariableCentring;
  readonly site: Site;
  readonly environment: Environment;
  readonly algebra: MeshAlgebra;
  readonly tensors: TensorAlgebra<Primitive>;
  readonly terms: MeshTerms;

  constructor(
    written: CallExpression,
    operator: Operator,
    private readonly lowerer: ExpressionLowerer,
    private readonly scope: Scope,
  ) {
    super(written, operator);
    this.context = scope.centring;
    this.site = lowerer.site;
    this.environment = lowerer.environment;
    this.algebra = this.environment.algebra;
    this.tensors = this.environment.tensors;
    this.terms = this.environment.terms;
  }

  /** Lowers any expression, such as the value of an option, as if it were an argument. */
  lower(expression: Expression, centring: VariableCentring, options: ArgumentOptions = {}): MeshTensor {
    const transparent = this.operator.centring === "argument" && centring === this.context;
    const toFace = options.toFace ?? (transparent ? this.scope.toFace : undefined);
    return this.lowerer.lower(expression, { centring, toFace, colonProduct: this.scope.colonProduct });
  }

  /** A required argument, of any rank. */
  tensor(parameter: string, centring: VariableCentring, options?: ArgumentOptions): MeshTensor {
    return this.lower(this.required(parameter), centring, options);
  }

  optional(parameter: string, centring: VariableCentring, options?: ArgumentOptions): MeshTensor | undefined {
    return this.has(parameter) ? this.tensor(parameter, centring, options) : undefined;
  }

  tensorOr(parameter: string, centring: VariableCentring, byDefault: number): MeshTensor {
    return this.optional(parameter, centring) ?? scalar(this.algebra.number(byDefault));
  }

  /** A required argument that must be a scalar. */
  scalar(parameter: string, centring: VariableCentring, options?: ArgumentOptions): MeshTerm {
    const { rank, components } = this.tensor(parameter, centring, options);
    if (rank === 0) return components[0];
    const message = `the ${parameter} of ${this.name} must be a scalar, but is ${describeRank(rank)}`;
    const help = "take one component, or contract it with dot";
    throw this.error({ code: "expression/rank", message, help }, this.required(parameter));
  }

  /** Applies an operator on scalars to each component of the argument `expression`. */
  map(centring: VariableCentring, apply: (term: MeshTerm) => MeshTerm): MeshTensor {
    return mapTensor(this.tensor("expression", centring), apply);
  }

  /** Where the values that an argument is made of live. It is empty if they are all none centred. */
  centringsOf(parameter: string): ReadonlySet<NaturalCentring> {
    return centringsOf(this.required(parameter), this.context, this.environment);
  }

  /** Takes a value to the context of the call, as a variable of that centring would be. */
  toContext(value: MeshTensor, centring: VariableCentring): MeshTensor {
    return this.lowerer.toContext(value, centring, this.written, this.scope);
  }

  /** A required argument that names an ordinary region, of this centring if one is given. */
  region(parameter: string, centring?: Centring): Region {
    const name = this.requiredName(parameter);
    if (isRelativeRegion(name)) {
      const message = `${this.name} cannot take the relative region ${name.name} here`;
      const help = "a relative region can only be what a plain sum, product, max or min visits";
      throw this.error({ code: "expression/relative-region", message, help }, name);
    }
    const region = this.environment.region(name.name, spanOf(name));
    if (centring) this.checkRegionCentring(parameter, region.centring, centring);
    return region;
  }

  checkRegionCentring(parameter: string, actual: Centring, needed: VariableCentring): void {
    if (actual === needed) return;
    const name = this.requiredName(parameter);
    const message = `${this.name} needs a ${needed} region, but ${name.name} holds ${actual}s`;
    const help = `name a ${needed} region, or use the operator that visits ${actual}s`;
    throw this.error({ code: "expression/region-centring", message, help }, name);
  }

  warn(problem: CallProblem): void {
    this.environment.warn({ ...problem, span: spanOf(this.written) });
  }

  /** A term that stops the run with this problem if it is ever evaluated. */
  failure(problem: CallProblem): MeshTerm {
    return this.algebra.fail({ ...problem, span: spanOf(this.written) });
  }
}
