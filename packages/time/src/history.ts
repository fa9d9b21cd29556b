import { type Compiler, Field, type Formula, type MeshTerm } from "@arbalest/compiler";
import type { Span } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import type { StageRule } from "./schemes.js";

/** Numbers that a restart must bring back: one for each element of the mesh, meaningful on `region`. */
export interface SavedValues {
  readonly name: string;
  readonly values: Float64Array;
  readonly region?: Region;
}

/** The past of one expression. */
export class History {
  /** Computes the expression's present value. */
  readonly present: Formula;
  /** Made if the expression is differentiated: ddt = coefficient · (expression − base). */
  base?: Field;
  /** The term that stands for ddt of the expression. */
  rate?: MeshTerm;
  /** Made if old() is taken of it. */
  previous?: Field;
  /** Made if an explicit scheme needs the value at the stage before. */
  lagged?: Field;
  /** For the inner derivative of d2dt2: its present value, which is part of the state. */
  stateRate?: Formula;
  /** For the outer derivative of d2dt2: the inner one. */
  inner?: History;
  /** The values at the ends of past steps, latest first. */
  readonly levels: Float64Array[] = [];
  readonly stageRates: Float64Array[] = [];
  carriedRate?: Float64Array;
  private readonly marked: Float64Array[] = [];

  /** `region` is filled in once all uses of the expression are known. */
  constructor(
    readonly name: string,
    readonly term: MeshTerm,
    private readonly mesh: Mesh,
    readonly region?: Region,
    readonly span?: Span,
  ) {
    this.present = { target: this.createField("value"), term, span };
  }

  get values(): Float64Array {
    return this.present.target.values;
  }

  /** Those that formulas read. */
  get readFields(): Field[] {
    return [this.base, this.previous, this.lagged].filter((field) => field !== undefined);
  }

  createField(role: string): Field {
    return new Field(`${this.name} ${role}`, this.mesh, this.region);
  }

  allocate(levelCount: number, carriesRate: boolean): void {
    while (this.levels.length < levelCount) this.levels.push(new Float64Array(this.values.length));
    if (carriesRate || this.stateRate) this.carriedRate ??= new Float64Array(this.values.length);
  }

  /** Takes the present value as the only past one. */
  begin(): void {
    this.levels[0].set(this.values);
  }

  beginRate(compiler: Compiler): void {
    if (!this.stateRate) return;
    compiler.evaluate(this.stateRate);
    this.carriedRate?.set(this.stateRate.target.values);
  }

  /** Remembers the fields that formulas read, for `undoStep`. */
  markStep(): void {
    for (const [k, { values }] of this.readFields.entries()) {
      this.marked[k] ??= new Float64Array(values.length);
      this.marked[k].set(values);
    }
  }

  undoStep(): void {
    for (const [k, field] of this.readFields.entries()) {
      field.values.set(this.marked[k]);
      field.touch();
    }
  }

  beginStep(): void {
    this.previous?.values.set(this.levels[0]);
    this.previous?.touch();
  }

  beginStage({ earlier = [], carried = 0, stages = [] }: StageRule): void {
    if (!this.base) return;
    const base = this.base.values;
    const [latest] = this.levels;
    base.set(latest);
    for (const [j, weight] of earlier.entries()) addDifference(base, weight, this.levels[j + 1], latest);
    if (carried !== 0 && this.carriedRate) addMultiple(base, carried, this.carriedRate);
    for (const [stage, weight] of stages.entries()) addMultiple(base, weight, this.stageRates[stage]);
    this.base.touch();
  }

  /** Keeps the value that the next stage starts from: that of the last step, or of the stage just solved. */
  lag(isFirstStage: boolean): void {
    this.lagged?.values.set(isFirstStage ? this.levels[0] : this.values);
    this.lagged?.touch();
  }

  clearLag(): void {
    this.lagged?.values.fill(0);
    this.lagged?.touch();
  }

  /** Moves a field that holds the latest value on by `ratio` times the last change. */
  extrapolate(field: Field, ratio: number): void {
    addDifference(field.values, ratio, this.levels[0], this.levels[1]);
    field.touch();
  }

  /** Records the rate that a stage found. `present` must have been evaluated. */
  keepRate(stage: number, { coefficient }: StageRule): void {
    if (!this.base) return;
    this.stageRates[stage] ??= new Float64Array(this.values.length);
    addDifference(this.stageRates[stage].fill(0), coefficient, this.values, this.base.values);
  }

  /** Makes the present value the latest past one. */
  advance(carriedStage: number | undefined): void {
    const oldest = this.levels.pop() as Float64Array;
    oldest.set(this.values);
    this.levels.unshift(oldest);
    if (carriedStage !== undefined && this.base) this.carriedRate?.set(this.stageRates[carriedStage]);
    // Only the opening steps have more stages than this.
    this.stageRates.length = Math.min(this.stageRates.length, 2);
  }

  /** Whether the latest past value is the present one, to the digits that a rounded restart file keeps. */
  matchesPresent(): boolean {
    let difference = 0;
    let size = 0;
    const [latest] = this.levels;
    for (let i = 0; i < latest.length; i++) {
      difference = Math.max(difference, Math.abs(this.values[i] - latest[i]));
      size = Math.max(size, Math.abs(latest[i]));
    }
    return difference <= 1e-6 * size;
  }

  /** Those that only the scheme reads. */
  pastValues(): SavedValues[] {
    const { name, region, carriedRate } = this;
    const levels = this.levels.map((values, level) => ({ name: `${name} level ${level}`, values, region }));
    const rates = carriedRate ? [{ name: `${name} carried rate`, values: carriedRate, region }] : [];
    return [...levels, ...rates];
  }
}

function addMultiple(out: Float64Array, weight: number, values: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += weight * values[i];
}

export function addDifference(out: Float64Array, weight: number, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += weight * (a[i] - b[i]);
}
