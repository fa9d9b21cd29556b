import { Field, type Formula, type MeshTerm, type SystemDefinition } from "@arbalest/compiler";
import type { Warn } from "@arbalest/diagnostics";
import { derivative, substitute, subterms } from "@arbalest/expression";
import type { TimeOptions } from "@arbalest/input";
import type { TimeTerms, Transport } from "./time-terms.js";

/**
 * A formula for the Courant number of a step of size 1: the greatest, over the cells of all equations, of the rate at
 * which transport empties a cell. The factor in front of each operator and the capacity (such as ρ c) are read from
 * the equation by differentiating it. Diffusion counts only for explicit schemes. Undefined if there is no transport.
 */
export function courantRate(terms: TimeTerms, system: SystemDefinition, countDiffusion: boolean): Formula | undefined {
  const { algebra, mesh } = terms;
  const transports = terms.transports.filter(({ kind }) => countDiffusion || kind === "convection");
  const unfold = unfolder(terms, system.deriveds);
  let greatest = algebra.zero;
  for (const { target, term } of system.equations) {
    const { region } = target;
    if (region?.centring !== "cell") continue;
    const body = cellRate(terms, unfold(term), transports, unfold);
    if (body === algebra.zero) continue;
    const range = { kind: "region", region } as const;
    greatest = algebra.loop({ reduction: "max", range, binder: "courant", start: greatest, body });
  }
  return greatest === algebra.zero ? undefined : { target: new Field("the Courant number", mesh), term: greatest };
}

/** The rate is a cautious bound, so a fixed explicit step is doubted only well beyond it. */
export function warnOfInstability(
  { dt, dtMax, outputEvery, scheme, span }: TimeOptions,
  rate: number,
  warn?: Warn,
): void {
  const step = Math.min(...[dt, dtMax, outputEvery].filter((limit) => limit !== undefined));
  if (!(step * rate > 2)) return;
  warn?.({
    code: "time/unstable-step",
    span,
    message: `the step ${step} is too long for scheme=${scheme}, which is stable here up to about ${(1 / rate).toPrecision(2)}`,
    help: "give cfl=0.9 in place of dt, or use an implicit scheme",
  });
}

type Unfold = (term: MeshTerm) => MeshTerm;

/** Writes out the deriveds that a term reads at its own element, so that it can be differentiated through them. */
function unfolder({ algebra }: TimeTerms, deriveds: readonly Formula[]): Unfold {
  const plain = deriveds.filter(({ target }) => target.centring === "cell" && !target.region?.storage).toReversed();
  return (term) =>
    plain.reduce((root, derived) => substitute(algebra, root, algebra.read(derived.target), derived.term), term);
}

function cellRate(terms: TimeTerms, equation: MeshTerm, transports: readonly Transport[], unfold: Unfold): MeshTerm {
  const { algebra } = terms;
  const size = (term: MeshTerm): MeshTerm => algebra.call("abs", [term]);
  const slope = (of: MeshTerm, by: MeshTerm): MeshTerm =>
    // The algebra moves minus signs outwards, so only what is under one can be found.
    by.kind === "negate" ? algebra.negate(slope(of, by.operands[0])) : derivative(algebra, of, unfold(by));
  const parts = new Set(subterms(equation));
  const rates = terms.histories.flatMap(({ rate, term, inner, stateRate }) =>
    rate && !stateRate && parts.has(unfold(rate)) ? [{ factor: slope(equation, rate), term, inner }] : [],
  );
  const isWave = rates.some(({ inner }) => inner);

  /** The factor of the highest time derivative of the transported quantity. */
  const capacityFor = (transported: MeshTerm): MeshTerm => {
    const leading = rates.filter(({ inner }) => !isWave || inner);
    const chained = leading.map(({ factor, term, inner }) => {
      const outer = inner?.rate ? algebra.multiply(factor, slope(unfold(term), inner.rate)) : factor;
      return { outer, inward: slope(unfold(inner?.term ?? term), transported) };
    });
    const exact = algebra.sum(chained.map(({ outer, inward }) => algebra.multiply(outer, inward)));
    return size(exact === algebra.zero ? algebra.sum(chained.map(({ outer }) => outer)) : exact);
  };

  const seen = new Set<MeshTerm>();
  const total = { convection: algebra.zero, diffusion: algebra.zero };
  for (const { kind, result, transported, rate } of transports) {
    const factor = seen.has(result) ? algebra.zero : size(slope(equation, result));
    seen.add(result);
    // An equation with no time derivative is solved implicitly under any scheme.
    if (factor === algebra.zero || (rates.length === 0 && kind === "diffusion")) continue;
    const capacity = rates.length === 0 ? factor : capacityFor(transported);
    const share = algebra.choice(capacity, algebra.divide(algebra.multiply(factor, rate()), capacity), algebra.zero);
    total[kind] = algebra.add(total[kind], share);
  }
  // The highest frequency ω of a wave has ω² ≤ 2 · rate, and a step is stable up to 2 / ω.
  const waveRate = algebra.call("sqrt", [algebra.divide(total.diffusion, algebra.number(2))]);
  return algebra.add(total.convection, isWave ? waveRate : total.diffusion);
}
