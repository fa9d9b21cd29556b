import { inputError } from "@arbalest/diagnostics";
import type { TimeOptions } from "@arbalest/input";
import type { LocalError } from "./error-estimate.js";
import type { Scheme } from "./schemes.js";

const unlimited = Number.POSITIVE_INFINITY;
const safety = 0.9;
/** A step that could grow by less than this stays as it is, so that the Jacobian's factors last longer. */
const worthwhileGrowth = 1.2;
const mostHalvings = 12;

/** Decides how long the next step should be. */
export class StepControl {
  /** What the error estimate, or a failure, allows. */
  private allowed = unlimited;
  private halvings = 0;

  constructor(
    private readonly options: TimeOptions,
    private readonly scheme: Scheme,
  ) {
    const { dt, cfl, tolerance, dtMax, span } = options;
    if ((dt ?? cfl ?? tolerance ?? dtMax) !== undefined) return;
    throw inputError({
      code: "time/no-step",
      span,
      message: "TIME_OPTIONS does not say how long a step is",
      help: "add dt=0.01, or let the step follow cfl=0.5 or tolerance=1e-4",
    });
  }

  /** An error estimate alone would let an explicit scheme grow unstable, again and again, before each rejection. */
  get cfl(): number | undefined {
    const { cfl, tolerance } = this.options;
    return cfl ?? (this.scheme.explicit && tolerance !== undefined ? safety : undefined);
  }

  /** A size for `<timestepsize>` to have before the first step. */
  provisionalSize(): number {
    return this.wanted(undefined, 0);
  }

  /** `last` is the size of the step before, and `courantRate` the Courant number of a step of size 1. */
  wanted(last: number | undefined, courantRate: number): number {
    const { cfl } = this;
    const { dt, tolerance, dtMax = unlimited } = this.options;
    const isFixed = cfl === undefined && tolerance === undefined;
    const stable = cfl !== undefined && courantRate > 0 ? cfl / courantRate : unlimited;
    const limit = Math.min(dtMax, stable, this.allowed, (isFixed || last === undefined ? dt : undefined) ?? unlimited);
    if (last !== undefined) return Math.min(limit, this.scheme.greatestGrowth * last);
    // With nothing to go by the first step is short. It grows if it can.
    if (tolerance !== undefined && dt === undefined) return Math.min(limit, 1e-4 * this.duration);
    return Number.isFinite(limit) ? limit : 1e-3 * this.duration;
  }

  /** Whether a step with this error stands. */
  judge(size: number, error: LocalError | undefined): boolean {
    const { tolerance } = this.options;
    if (tolerance === undefined || error === undefined) {
      [this.allowed, this.halvings] = [unlimited, 0];
      return true;
    }
    const factor = Math.max(0.1, safety * (tolerance / error.size) ** (1 / error.power));
    const stands = error.size <= tolerance;
    this.allowed = stands && factor > safety && factor < worthwhileGrowth ? size : size * Math.min(factor, 10);
    if (stands) this.halvings = 0;
    return stands;
  }

  /** False if the step is as short as it can usefully be. */
  shorten(size: number, now: number, cause: "failure" | "error"): boolean {
    if (cause === "failure") {
      this.allowed = size / 2;
      this.halvings++;
    }
    const resolution = Math.max(100 * Number.EPSILON * Math.abs(now), 1e-30 * this.duration);
    return this.halvings <= mostHalvings && this.allowed > resolution;
  }

  /** 0 stands for no limit. */
  save(): number[] {
    return [Number.isFinite(this.allowed) ? this.allowed : 0];
  }

  load(saved: readonly number[] | undefined): void {
    this.allowed = saved?.[0] || unlimited;
    this.halvings = 0;
  }

  private get duration(): number {
    const { start, end, outputEvery } = this.options;
    return outputEvery ?? (end !== undefined && end > start ? end - start : 1);
  }
}
