import type { MeshTerm, Range, Reduction } from "@arbalest/compiler";
import type { OperatorCall } from "../calls/operator-call.js";

/** A scalar sum, product, maximum or minimum whose members are yet to be chosen. */
export interface Fold {
  readonly call: OperatorCall;
  readonly reduction: Reduction;
  /** Evaluated outside the loop. */
  readonly start: MeshTerm;
  readonly body: MeshTerm;
}

/** The fold as a loop. Lists of cells can hold mirror images, in which `reflect=` changes the sign of the body. */
export function foldOver({ call, reduction, start, body }: Fold, range: Range, binder = "plain"): MeshTerm {
  const { algebra, terms, options } = call;
  const hasImages = range.kind === "walk" || (range.kind === "stencil" && range.stencil.to === "cell");
  const sign = terms.geometry.memberSign(binder, hasImages ? options.reflections() : []);
  return algebra.loop({ reduction, range, binder, start, body: algebra.multiply(sign, body) });
}

/** The fold written out over a few members. A member wins only if it is strictly better, so a NaN never does. */
export function foldMembers({ call: { algebra }, reduction, start }: Fold, ...members: MeshTerm[]): MeshTerm {
  return members.reduce((result, member) => {
    if (reduction === "sum") return algebra.add(result, member);
    if (reduction === "product") return algebra.multiply(result, member);
    const gain = reduction === "max" ? algebra.subtract(member, result) : algebra.subtract(result, member);
    return algebra.choice(gain, member, result);
  }, start);
}
