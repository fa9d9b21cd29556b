import type { MeshTerm, Routine } from "@arbalest/compiler";
import { Dimension, scalar } from "@arbalest/expression";
import type { OperatorCall } from "../calls/operator-call.js";
import type { MeshTensor, Operator } from "../extension.js";
import { ascending } from "./simplices.js";

const NEGLIGIBLE = 1e-10;

/**
 * The δ nearest 0 for which A(δ) = Σ c_f clip(p_f + δ) lies between φ + λ(K − 1) and φ, or ±1 if there is none.
 * The arguments are φ and λ, and for each face its Courant number c_f and its fraction p_f.
 */
const shiftRoutine: Routine = {
  key: "vof outflow shift",
  centring: "cell",
  evaluate(_, [phi, lambda], members) {
    let total = 0;
    for (let k = 0; k < members.length; k += 2) total += members[k];
    const scale = 1 / Math.max(total, 1);
    const outflow = (shift: number): number => {
      let sum = 0;
      for (let k = 0; k < members.length; k += 2) sum += members[k] * Math.min(Math.max(members[k + 1] + shift, 0), 1);
      return scale * sum;
    };
    const least = phi + lambda * (scale * total - 1);
    if (outflow(0) >= least && outflow(0) <= phi) return 0;

    // A is linear between the shifts at which one more face is clipped.
    const [direction, bound] = outflow(0) > phi ? [-1, phi] : [1, least];
    const shortfall = (size: number): number => direction * (bound - outflow(direction * size));
    const kinks = members.filter((_, k) => k % 2 === 1).map((p) => (direction > 0 ? 1 - p : p));
    let before = 0;
    for (const kink of kinks.sort(ascending)) {
      const [was, is] = [shortfall(before), shortfall(kink)];
      if (is <= 0) return direction * (before + ((kink - before) * was) / (was - is));
      before = kink;
    }
    return direction;
  },
};

function clip({ algebra }: OperatorCall, term: MeshTerm): MeshTerm {
  return algebra.call("min", [algebra.one, algebra.call("max", [algebra.zero, term])]);
}

/** λ: the share of what stays in the cell that may be fluid. */
function fluidShare(call: OperatorCall, phi: MeshTerm): MeshTerm {
  const { algebra } = call;
  if (!call.has("phicont[r=1]")) return algebra.one;
  const room = algebra.subtract(algebra.one, call.scalar("phicont[r=1]", "cell"));
  return algebra.choice(
    algebra.subtract(room, algebra.number(NEGLIGIBLE)),
    clip(call, algebra.divide(phi, room)),
    algebra.one,
  );
}

interface Outflow {
  readonly shift: MeshTerm;
  readonly lambda: MeshTerm;
  /** On each face: ±S flux / V, outward positive; dt times that where it is; and the fraction before the shift. */
  readonly rate: MeshTerm;
  readonly courant: MeshTerm;
  readonly fraction: MeshTerm;
}

/**
 * A term that is zero, and whose derivative by the rates q_f is that of δ: −(clip(p_f) − κ) / Σ q_g, where g runs over
 * the outflow faces that are not clipped, and κ is 0 at the upper bound and λ at the lower.
 */
function shiftVariation(call: OperatorCall, { shift, lambda, rate, courant, fraction }: Outflow): MeshTerm {
  const { algebra, terms } = call;
  const overOutflow = (term: MeshTerm): MeshTerm =>
    terms.over(terms.connections.cellFaces, "sum", algebra.choice(rate, term, algebra.zero));
  const shifted = algebra.add(fraction, shift);
  const unclipped = algebra.multiply(shifted, algebra.subtract(algebra.one, shifted));
  const scaling = algebra.call("max", [algebra.one, overOutflow(courant)]);
  const freeRate = algebra.frozen(algebra.divide(overOutflow(algebra.choice(unclipped, rate, algebra.zero)), scaling));
  const weight = algebra.frozen(algebra.subtract(algebra.choice(shift, lambda, algebra.zero), clip(call, shifted)));
  const change = overOutflow(algebra.multiply(weight, algebra.subtract(rate, algebra.frozen(rate))));
  const variation = algebra.choice(
    algebra.subtract(freeRate, algebra.number(NEGLIGIBLE)),
    algebra.divide(change, freeRate),
    algebra.zero,
  );
  return algebra.choice(algebra.call("abs", [shift]), variation, algebra.zero);
}

function lowerShift(call: OperatorCall): MeshTensor {
  const { algebra } = call;
  const { geometry, connections } = call.terms;
  const phi = call.scalar("phi[r=1]", "cell");
  const lambda = fluidShare(call, phi);
  const weight = algebra.divide(algebra.multiply(geometry.outwardSign(), geometry.faceArea()), geometry.cellVolume());
  const rate = algebra.multiply(weight, call.scalar("flux", "face"));
  const courant = algebra.choice(rate, algebra.multiply(call.scalar("dt", "none"), rate), algebra.zero);
  const fraction = algebra.choice(rate, clip(call, call.scalar("phif", "face")), algebra.zero);
  const shift = algebra.routine(shiftRoutine, [phi, lambda], {
    stencil: connections.cellFaces,
    args: [courant, fraction],
  });
  const variation = call.options.has("noderivative")
    ? algebra.zero
    : shiftVariation(call, { shift, lambda, rate, courant, fraction });
  return scalar(algebra.choice(geometry.isBoundaryCell(), algebra.zero, algebra.add(shift, variation)));
}

export const cellvofphiadjust: Operator = {
  parameters: ["phi[r=1]", "phif", "flux", "dt", "phicont[r=1]"],
  centring: "cell",
  lower: lowerShift,
  units: () => Dimension.one,
};
