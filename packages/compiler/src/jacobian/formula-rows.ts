import { DerivativeEmitter, type DerivativeSource, type Sensitivity } from "../emit/derivative-emitter.js";
import { formulaLoop } from "../emit/formula-loop.js";
import { type Dependencies, ValueEmitter } from "../emit/value-emitter.js";
import type { Formula } from "../primitive.js";
import { Program, type Workshop } from "../run/program.js";
import { Share } from "../run/share.js";
import { memberCount, type Numbering } from "./numbering.js";
import type { RowStore } from "./row-store.js";
import { varyingFields } from "./sensitivity.js";

/** Where a formula's derivative rows are kept. */
export interface RowPlace {
  readonly rows: RowStore;
  readonly numbering: () => Numbering;
  /** Equations stand side by side in the one store that is the Jacobian; a derived field has its own. */
  readonly shared: boolean;
}

const heldState = [Number.POSITIVE_INFINITY];

/** The derivative rows of one formula, computed again only when something that they depend on has changed. */
export class FormulaRows implements DerivativeSource {
  /** Rises whenever the rows have been computed. */
  version = 0;
  /** The members whose rows this process needs. */
  share: Share;
  /** The rows that these are chained through. */
  readonly inputs: readonly FormulaRows[];
  readonly rows: RowStore;
  readonly numbering: () => Numbering;
  private program?: Program;
  private computedFrom: readonly number[] = [];

  constructor(
    private readonly workshop: Workshop,
    readonly formula: Formula,
    private readonly place: RowPlace,
    private readonly sensitivity: Sensitivity,
    private readonly columnCount: number,
  ) {
    this.rows = place.rows;
    this.numbering = place.numbering;
    this.share = new Share(formula.target.region);
    this.inputs = varyingFields(formula.term, sensitivity)
      .map(sensitivity.sourceOf)
      .filter((source) => source instanceof FormulaRows);
  }

  /** What the weights in these rows read. */
  get dependencies(): Dependencies {
    return this.compiled().emitter.dependencies;
  }

  /** Brings the rows up to date, or makes them zero if the formula is `held`. Rows that do not fit ask for room. */
  update(held: boolean): void {
    const state = held ? heldState : this.state();
    const { computedFrom } = this;
    if (state.length === computedFrom.length && state.every((item, k) => item === computedFrom[k])) return;
    if (held || this.formula.target.region?.storage) this.clear();
    if (!held) this.compiled().run();
    this.computedFrom = state;
    this.version++;
    this.rows.version++;
  }

  /** Call when the store has new arrays. */
  invalidate(): void {
    this.computedFrom = [];
    this.program?.release();
  }

  /** The first element whose row has an entry that is not finite, or −1. */
  findNonFinite(): number {
    const { rowStart, value } = this.rows.arrays;
    for (const element of this.share.members) {
      const row = this.rowOf(element);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) if (!Number.isFinite(value[k])) return element;
    }
    return -1;
  }

  private compiled(): Program {
    this.program ??= this.workshop.clock.time("compile", () => this.compile());
    return this.program;
  }

  private compile(): Program {
    const { workshop, formula, rows, share } = this;
    const values = new ValueEmitter(workshop.meshData);
    const derivatives = new DerivativeEmitter(values, workshop.algebra, this.sensitivity);
    const source = formulaLoop(values, share, (scope, element) => {
      const arrays = values.code.bind(rows, "rows", () => rows.arrays);
      const number = values.code.constant("number", derivatives.number(this, element));
      values.code.line(`row.begin(${arrays}, ${number});`);
      derivatives.push(formula.term, "1", scope);
      values.code.line(`row.end(${arrays}, ${number});`);
    });
    return new Program(workshop, formula, share, values, source, Math.max(1, this.columnCount));
  }

  private rowOf(element: number): number {
    const { table, offset } = this.numbering();
    return table ? table[element] : offset + element;
  }

  private clear(): void {
    const { region } = this.formula.target;
    const { rowStart, value } = this.rows.arrays;
    if (!this.place.shared) value.fill(0);
    else if (memberCount(region) > 0) {
      const first = this.rowOf(region?.members[0] ?? 0);
      value.fill(0, rowStart[first], rowStart[first + memberCount(region)]);
    }
  }

  /** Numbers that stay the same for as long as the rows do. NaN equals nothing. */
  private state(): number[] {
    const { fields, regions, volatile } = this.dependencies;
    return [
      volatile ? Number.NaN : this.workshop.meshData.version,
      ...Array.from(fields, (field) => (field.region ? field.version : field.values[0])),
      ...Array.from(regions, (region) => region.version),
      ...this.inputs.map((input) => input.version),
    ];
  }
}
