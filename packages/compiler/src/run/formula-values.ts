import type { Region } from "@arbalest/regions";
import { formulaLoop } from "../emit/formula-loop.js";
import { ValueEmitter } from "../emit/value-emitter.js";
import { needsOf } from "../needs.js";
import { leastPair } from "../partition.js";
import type { Formula } from "../primitive.js";
import { fieldsRead } from "../traversal.js";
import type { FieldExchange } from "./field-exchange.js";
import { Program, type Workshop } from "./program.js";
import { Share } from "./share.js";

/** Computes and stores the values of one formula. */
export class FormulaValues {
  readonly share: Share;
  /** Absent if each process computes it all. */
  private readonly exchange?: FieldExchange;
  /** Otherwise rank 0 computes it all for the others. */
  private readonly isByOwners: boolean;
  private program?: Program;

  constructor(
    private readonly workshop: Workshop,
    private readonly formula: Formula,
  ) {
    const { region } = formula.target;
    this.exchange = region || needsOf(formula.term).random ? workshop.exchange : undefined;
    const partition = this.exchange?.partition;
    this.isByOwners = !(partition && readsOwnTarget(formula));
    this.share = partition && !this.isByOwners ? Share.ofFirstRank(region, partition) : Share.owned(region, partition);
  }

  evaluate(): void {
    const { workshop, exchange } = this;
    const { target } = this.formula;
    this.program ??= workshop.clock.time("compile", () => this.compile());
    const { program } = this;
    workshop.clock.time("evaluate", () => {
      target.touch();
      if (exchange) this.evaluateTogether(program, exchange);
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
  private evaluateTogether(program: Program, exchange: FieldExchange): void {
    const stop = program.attempt();
    const { values, region } = this.formula.target;
    if (!exchange.share(values, region, this.isByOwners, stop !== undefined)) return;
    const first = leastPair(exchange.partition, stop && [stop.element, stop.site]);
    if (first) throw program.error({ element: first[0], site: first[1], values: [] });
  }
}

/** Such a formula sees the elements already updated, so one thread must take them in order. */
function readsOwnTarget({ term, target }: Formula): boolean {
  return fieldsRead(term).includes(target);
}

function clearOutside(values: Float64Array, { mask }: Region, { members }: Region): void {
  for (let k = 0; k < members.length; k++) if (mask[members[k]] === 0) values[members[k]] = 0;
}
