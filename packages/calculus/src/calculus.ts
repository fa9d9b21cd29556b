import type { MeshTerm } from "@arbalest/compiler";
import { scalar } from "@arbalest/expression";
import type { Extension, Site } from "@arbalest/lowering";
import { Operand } from "./operand.js";
import { Context } from "./operators/context.js";
import { divergenceOperator, meshConvection } from "./operators/divergence.js";
import { faceOperators } from "./operators/face-operators.js";
import { gradientOperators } from "./operators/gradients.js";
import { integralOperators } from "./operators/integrals.js";
import { laplacianOperator } from "./operators/laplacian.js";
import { sourceOperators } from "./operators/sources.js";
import { type ProbeOptions, ProbeTerms } from "./probe.js";
import type { CalculusSettings, EarlierValues } from "./settings.js";

export interface Calculus {
  /** Adds the operators to the language. */
  readonly extension: Extension;
  /** A none-centred term: the value of a cell term at a point. It throws if the point is outside the mesh. */
  probe(term: MeshTerm, point: readonly [number, number, number], options?: ProbeOptions): MeshTerm;
  /**
   * What turns d(V e)/dt / V on a moving mesh into the rate at a fixed point: −div(<facemeshflux>, e).
   * @param indices those of the component that e is, for its sign in mirrors
   */
  meshConvection(site: Site, term: MeshTerm, indices?: readonly number[], earlier?: EarlierValues): MeshTerm;
}

export function createCalculus(settings: CalculusSettings): Calculus {
  const context = new Context(settings);
  const probes = new ProbeTerms(context);
  const operators = {
    ...gradientOperators(context),
    ...faceOperators(context),
    ...sourceOperators(context),
    ...integralOperators(context),
    div: divergenceOperator(context),
    laplacian: laplacianOperator(context),
  };
  return {
    extension: { operators },
    probe: (term, point, options = {}) => probes.at(term, point, options),
    meshConvection(site, term, indices, earlier) {
      const field = new Operand(site.terms, scalar(term), indices);
      return context.inDomain(site.terms, meshConvection(context, site, field, earlier)).components[0];
    },
  };
}
