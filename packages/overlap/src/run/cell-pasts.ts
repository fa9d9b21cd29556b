import type { TimeTerms } from "@arbalest/time";
import { Role } from "../definition.js";

const longAgo = 255;

/** Keeps track of which cells have the past values that a time scheme needs. A hole has none. */
export class CellPasts {
  /** For how many time levels each cell has been in use without a break. */
  readonly levelsInUse: Float64Array;
  /** The values at the start of the step, for each history that carries a rate from step to step. */
  private readonly before = new Map<Float64Array, Float64Array>();

  constructor(
    cellCount: number,
    private readonly time: TimeTerms | undefined,
  ) {
    this.levelsInUse = new Float64Array(cellCount).fill(longAgo);
  }

  forget(): void {
    this.levelsInUse.fill(longAgo);
  }

  /** 1 for each cell that was a hole too lately to be solved for. */
  unready(): Uint8Array {
    const depths = this.time?.histories.map(({ levels, carriedRate }) => levels.length + (carriedRate ? 1 : 0)) ?? [];
    const needed = Math.max(1, ...depths);
    return new Uint8Array(this.levelsInUse.length).map((_, cell) => (this.levelsInUse[cell] < needed ? 1 : 0));
  }

  record(role: Uint8Array): void {
    const { levelsInUse } = this;
    for (let cell = 0; cell < role.length; cell++) {
      levelsInUse[cell] = role[cell] === Role.hole ? 0 : Math.min(longAgo, levelsInUse[cell] + 1);
    }
  }

  beginStep(): void {
    for (const { carriedRate, levels, region } of this.time?.histories ?? []) {
      if (carriedRate && region?.centring === "cell") this.before.set(carriedRate, levels[0].slice());
    }
  }

  /**
   * The trapezoidal rule carries r ← 2 Δu/Δt − r, which never forgets the jump of a cell that ceased to be a hole.
   * Where no equation ties the rate down, it is replaced by Δu/Δt.
   */
  calmCarriedRates(role: Uint8Array): void {
    const stepSize = this.time?.stepSize.values[0] ?? 0;
    for (const { carriedRate, levels } of this.time?.histories ?? []) {
      const before = carriedRate && this.before.get(carriedRate);
      if (!carriedRate || !before) continue;
      for (let cell = 0; cell < role.length; cell++) {
        if (role[cell] > Role.active) carriedRate[cell] = (levels[0][cell] - before[cell]) / stepSize;
      }
    }
  }
}
