import type { TimeOptions } from "@arbalest/input";

/** Sizes that agree this closely are the same size. */
const slack = 1e-9;
/** No scheme looks further back. */
const sizesKept = 4;

export interface Stride {
  readonly size: number;
  readonly end: number;
}

/** The time reached and the steps that led to it. It fits steps to the output times and the end. */
export class Timeline {
  /** The sizes of the last steps, latest first. */
  past: number[] = [];
  /** The time is anchor + count · size, so that equal steps gather no round-off. */
  private anchor: number;
  private count = 0;

  constructor(private readonly options: Pick<TimeOptions, "start" | "end" | "outputEvery">) {
    this.anchor = options.start;
  }

  get now(): number {
    return this.anchor + this.count * (this.past[0] ?? 0);
  }

  get isOver(): boolean {
    const { end } = this.options;
    return end !== undefined && end - this.now <= this.blur(end);
  }

  get isOutputTime(): boolean {
    const { start, outputEvery } = this.options;
    if (outputEvery === undefined) return false;
    const nearest = start + Math.round((this.now - start) / outputEvery) * outputEvery;
    return Math.abs(nearest - this.now) <= this.blur(nearest);
  }

  /** The next step: at most `wanted`, and such that equal steps reach the next output time or the end. */
  fit(wanted: number): Stride {
    const { now, past } = this;
    const target = this.nextTarget();
    const steps = Math.max(1, Math.ceil((target - now - this.blur(target)) / (wanted * (1 + 1e-12))));
    const even = Number.isFinite(target) ? (target - now) / steps : wanted;
    // An unchanged size keeps the Jacobian's coefficients bit for bit, so that its factors can be used again.
    const fits = (size: number): boolean =>
      Number.isFinite(target)
        ? Math.abs(size - even) * steps <= this.blur(target, even)
        : Math.abs(size - even) <= slack * even;
    const size = [past[0], wanted].find(fits) ?? even;
    if (steps === 1) return { size, end: target };
    return { size, end: size === past[0] ? this.anchor + (this.count + 1) * size : now + size };
  }

  advance({ size, end }: Stride): void {
    const continues = size === this.past[0] && end === this.anchor + (this.count + 1) * size;
    [this.anchor, this.count] = continues ? [this.anchor, this.count + 1] : [end, 0];
    this.past = [size, ...this.past].slice(0, sizesKept);
  }

  /** Keeps the time, and forgets how it was reached. */
  forgetSteps(): void {
    this.load([this.now, 0]);
  }

  save(): number[] {
    return [this.anchor, this.count, ...this.past];
  }

  load([anchor, count, ...past]: readonly number[]): void {
    [this.anchor, this.count, this.past] = [anchor, count, past];
  }

  private nextTarget(): number {
    const { start, end, outputEvery } = this.options;
    const last = end === undefined || this.isOver ? Number.POSITIVE_INFINITY : end;
    if (outputEvery === undefined) return last;
    const passed = (this.now - start) / outputEvery;
    const output = start + ((this.isOutputTime ? Math.round(passed) : Math.floor(passed)) + 1) * outputEvery;
    return output < last - this.blur(output) ? output : last;
  }

  /** How far apart two times near `time` may be and still be the same. */
  private blur(time: number, size = this.past[0] ?? 0): number {
    return Number.isFinite(time)
      ? slack * size + 8 * Number.EPSILON * Math.max(Math.abs(time), Math.abs(this.options.start))
      : 0;
  }
}
