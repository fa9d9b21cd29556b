import type { Range } from "@arbalest/compiler";
import { createWalker } from "@arbalest/mesh";
import type { CallOptions } from "../calls/call-options.js";
import type { OperatorCall } from "../calls/operator-call.js";

const LAST_LEVEL = ["maxseparation", "maximumseparation"];
const FIRST_LEVEL = ["minseparation", "minimumseparation"];
export const WALK_OPTIONS = [...LAST_LEVEL, ...FIRST_LEVEL, "separation", "faceseparation", "nodeseparation"];
export const GATE = "faceseparationflag";

export function isWalk(options: CallOptions): boolean {
  return options.has(...WALK_OPTIONS) && !options.has("noseparation");
}

interface WalkShape {
  step: "face" | "node";
  minLevel?: number;
  maxLevel?: number;
}

function walkShape(options: CallOptions): WalkShape {
  const shape: WalkShape = { step: "node" };
  for (const option of options.all) {
    const { name, value } = option;
    if (LAST_LEVEL.includes(name)) shape.maxLevel = options.wholeNumber(option, 0);
    else if (FIRST_LEVEL.includes(name) || (name === "separation" && value))
      shape.minLevel = options.wholeNumber(option, 0);
    else if (name === "faceseparation") shape.step = "face";
    else if (name === "nodeseparation" || name === "separation") shape.step = "node";
  }
  return shape;
}

/** The cells that a separation loop reaches, level by level, from the current cell. */
export function walkRange(call: OperatorCall): Range {
  const gate = call.has(GATE) ? call.scalar(GATE, "face") : undefined;
  const shape = walkShape(call.options);
  if (gate) shape.step = "face";
  const region = call.has("region") ? call.region("region", "cell") : undefined;
  const walk = {
    key: JSON.stringify([shape.step, shape.minLevel, shape.maxLevel, region?.name]),
    createWalker: () => createWalker(call.terms.mesh, { ...shape, mask: region?.mask }),
  };
  return { kind: "walk", walk, gate };
}
