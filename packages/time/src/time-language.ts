import type { MeshTerm } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { componentOf, Dimension, mapTensor, spanOf, tensorOf } from "@arbalest/expression";
import {
  type BuiltInName,
  type Extension,
  type MeshTensor,
  type Operator,
  type OperatorCall,
  type UnitCall,
  type Units,
  unitProduct,
} from "@arbalest/lowering";
import type { TimeTerms } from "./time-terms.js";

const perSecond = Dimension.time.power(-1);

/** `ddt`, `d2dt2`, `old`, `<time>` and `<timestepsize>`, for a run with `TIME_OPTIONS`. */
export function timeLanguage(terms: TimeTerms): Extension {
  const name = (field: TimeTerms["time"]): BuiltInName => ({
    centring: "none",
    units: Dimension.time,
    value: () => terms.algebra.read(field),
  });
  return {
    names: { "<time>": name(terms.time), "<timestepsize>": name(terms.stepSize) },
    operators: operators({
      ddt(call) {
        const { density, subject } = operandsOf(call);
        return mapTensor(subject, (term) =>
          terms.derivative(call.algebra.multiply(density, term), spanOf(call.written)),
        );
      },
      d2dt2(call) {
        const { density, subject } = operandsOf(call);
        const rate = initialRateOf(call, subject.rank);
        return tensorOf(subject.rank, (indices) =>
          terms.secondDerivative(
            componentOf(subject, indices),
            density,
            componentOf(rate, indices),
            spanOf(call.written),
          ),
        );
      },
      old(call) {
        // The value is kept where it lives, so that the call's surroundings take it to their elements as usual.
        const [own, ...others] = call.centringsOf("expression");
        const centring = own === undefined || own === "context" || others.length > 0 ? call.context : own;
        return call.toContext(
          call.map(centring, (term) => terms.old(term, spanOf(call.written))),
          centring,
        );
      },
    }),
  };
}

/**
 * The same words for a run without `TIME_OPTIONS`. In a steady run nothing changes, so that one set of equations serves
 * both kinds. A transient run that keeps its own time cannot use them.
 */
export function timelessLanguage(isTransient: boolean): Extension {
  let hasWarned = false;
  const help = "add a statement such as TIME_OPTIONS dt=0.01,end=1";
  const steadily = (lower: (call: OperatorCall) => MeshTensor) => (call: OperatorCall) => {
    if (isTransient)
      throw call.error({ code: "time/no-time-options", message: `${call.name} needs TIME_OPTIONS`, help });
    if (!hasWarned && !call.options.has("optional")) {
      call.warn({
        code: "time/steady",
        message: "this run is steady, so time derivatives are 0 and old(e) is e",
        help,
      });
      hasWarned = true;
    }
    return lower(call);
  };
  const zero = steadily((call) => mapTensor(operandsOf(call).subject, () => call.algebra.zero));
  const name = (text: string): BuiltInName => ({
    centring: "none",
    units: Dimension.time,
    value(_terms, _l, span) {
      throw inputError({
        code: "time/no-time-options",
        span,
        message: `${text} is defined only by TIME_OPTIONS`,
        help,
      });
    },
  });
  return {
    names: { "<time>": name("<time>"), "<timestepsize>": name("<timestepsize>") },
    operators: operators({ ddt: zero, d2dt2: zero, old: steadily((call) => call.tensor("expression", call.context)) }),
  };
}

function operators(lower: Record<"ddt" | "d2dt2" | "old", Operator["lower"]>): Record<string, Operator> {
  const centring = "argument";
  const options = ["optional"];
  // Of two unnamed arguments, the first is the density.
  const parameters =
    (...more: string[]): Operator["parameters"] =>
    (written) =>
      written.args.filter(({ label }) => !label).length > 1
        ? ["density", "expression", ...more]
        : ["expression", "density", ...more];
  const rateUnits = (call: UnitCall): Units => unitProduct(call.of("density"), call.of("expression"), perSecond);
  return {
    ddt: { parameters: parameters(), options, centring, lower: lower.ddt, units: rateUnits },
    d2dt2: {
      parameters: parameters("rate"),
      options,
      centring,
      lower: lower.d2dt2,
      units(call) {
        call.expect("rate", unitProduct(call.of("expression"), perSecond));
        return unitProduct(rateUnits(call), perSecond);
      },
    },
    old: { parameters: ["expression"], centring, lower: lower.old, units: (call) => call.of("expression") },
  };
}

function operandsOf(call: OperatorCall): { density: MeshTerm; subject: MeshTensor } {
  const density = call.has("density") ? call.scalar("density", call.context) : call.algebra.one;
  return { density, subject: call.tensor("expression", call.context) };
}

function initialRateOf(call: OperatorCall, rank: number): MeshTensor {
  const { zero } = call.algebra;
  const rate = call.tensorOr("rate", call.context, 0);
  if (rate.rank === rank) return rate;
  if (rate.rank === 0 && rate.components[0] === zero) return tensorOf(rank, () => zero);
  const message = `the rate of d2dt2 has rank ${rate.rank}, but the expression has rank ${rank}`;
  throw call.error({ code: "time/rate-rank", message });
}
