import type { Operator } from "../extension.js";
import { vofOperators } from "../vof/vof-operators.js";
import { celllimiter } from "./advection.js";
import { averageOperators } from "./averages.js";
import { derivativeOperators } from "./derivatives.js";
import { linkOperators } from "./links.js";
import { loopOperators } from "./loops.js";
import { pointwiseOperators } from "./pointwise.js";

/**
 * The operators whose names start with a centring, by name. Text replacement leaves stray options on them in working
 * files, `reflect=` above all, so an option that one does not know is no error.
 */
export function coreOperators(): Map<string, Operator> {
  const operators: Record<string, Operator> = {
    ...derivativeOperators,
    ...averageOperators,
    celllimiter,
    ...pointwiseOperators(),
    ...loopOperators(),
    ...linkOperators(),
    ...vofOperators,
  };
  return new Map(
    Object.entries(operators).map(([name, operator]) => [
      name,
      { ...operator, options: [...(operator.options ?? []), "reflect"], ignoresOtherOptions: true },
    ]),
  );
}
