import type { Share } from "../run/share.js";
import { emptyScope, type Scope, withSlot } from "./scope.js";
import type { ValueEmitter } from "./value-emitter.js";

/**
 * The source of a function that does `write`'s statements at members `begin` up to `end` of a share. It also takes a
 * number that is new for each run, and the accumulator of derivative rows.
 */
export function formulaLoop(
  emitter: ValueEmitter,
  share: Share,
  write: (scope: Scope, element: string) => void,
): string {
  const { code } = emitter;
  const { region } = share;
  const body = code.functionBody(() => {
    code.block("for (let k = begin; k < end; k++)", () => {
      if (!region) return write(emptyScope, "0");
      emitter.dependencies.regions.add(region);
      const name = code.constant(region.centring, `${code.bind(share, "members", () => share.members)}[k]`);
      write(withSlot(emptyScope, region.centring, { name, within: region }), name);
    });
  });
  return code.finish("begin, end, run, row", body);
}
