import type { Region } from "@arbalest/regions";
import { formulaLoop } from "../emit/formula-loop.js";
import { ValueEmitter } from "../emit/value-emitter.js";
import { needsOf } from "../needs.js";
import { leastPair, type Partition } from "../partition.js";
import type { Formula } from "../primitive.js";
import { fieldsRead } from "../traversal.js";
import { Program, type Workshop } from "./program.js";
import { Share } from "./share.js";

/** Computes and stores the values of one formula. */
export class FormulaValues {
  readonly share: Share;
  /** The processes that each compute a part, unless each computes it all. */
  private readonly partition?: Partition;
  private program?: Program;

  constructor(
    private readonly workshop: Workshop,
    private readonly formula: Formula,
  ) {
    const { region } = formula.target;
    const partition = region || needsOf(formula.term).random ? workshop.partition : undefined;
    this.partition = partition;
    this.share =
      partition && readsOwnTarget(formula) ? Share.ofFirstRank(region, partition) : Share.owned(region, partition);
  }

  evaluate(): void {
    const { workshop, partition } = this;
    const { target } = this.formula;
    this.program ??= workshop.clock.time("compile", () => this.compile());
    const { program } = this;
    workshop.clock.time("evaluate", () => {
      target.touch();
      if (partition) this.evaluateTogether(program, partition);
      else program.run();
      if (target.region?.storage) clearOutside(target.values, target.region, target.region.storage);
    });
  }

  private compile(): Program {
    const { workshop, formula, share } = this;
    const emitter = new ValueEmitter(workshop.meshData);
    const source = formulaLoop(emitter, share, (scope, element) => {
      const values = emitter.code.bind(formula.target, "values", () => formula.target.values);
      emitter.code.line(`${values}[${element}] = ${emitter.value(formula.term, scope)};`);
    });
    return new Program(workshop, formula, share, emitter, source);
  }

  /** Every process ends up with all the values, or with the same error. */
  private evaluateTogether(program: Program, partition: Partition): void {
    const stop = program.attempt();
    const { values, region } = this.formula.target;
    const all = new Share(region).members;
    const mine = this.share.members;
    // Both lists are in the region's order. Others' members count as −0 here, which changes no number that it is added
    // to. The last entry counts the processes that stopped.
    const packed = new Float64Array(all.length + 1).fill(-0);
    for (let k = 0, next = 0; next < mine.length; k++) if (all[k] === mine[next]) packed[k] = values[mine[next++]];
    packed[all.length] = stop ? 1 : 0;
    partition.sum(packed);
    const first = packed[all.length] > 0 && leastPair(partition, stop && [stop.element, stop.site]);
    if (first) throw program.error({ element: first[0], site: first[1], values: [] });
    for (let k = 0; k < all.length; k++) values[all[k]] = packed[k];
  }
}

/** Such a formula sees the elements already updated, so one thread must take them in order. */
function readsOwnTarget({ term, target }: Formula): boolean {
  return fieldsRead(term).includes(target);
}

function clearOutside(values: Float64Array, { mask }: Region, { members }: Region): void {
  for (let k = 0; k < members.length; k++) if (mask[members[k]] === 0) values[members[k]] = 0;
}
