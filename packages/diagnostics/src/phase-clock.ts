/** Adds up wall time by named phase. Time in a nested phase counts for that phase alone. */
export class PhaseClock {
  /** Seconds spent so far in each phase. */
  readonly seconds = new Map<string, number>();
  private current: string | undefined;
  private since = 0;

  time<T>(phase: string, work: () => T): T {
    const outer = this.switchTo(phase);
    try {
      return work();
    } finally {
      this.switchTo(outer);
    }
  }

  private switchTo(phase: string | undefined): string | undefined {
    const now = performance.now();
    const left = this.current;
    if (left !== undefined) this.seconds.set(left, (this.seconds.get(left) ?? 0) + (now - this.since) / 1000);
    this.current = phase;
    this.since = now;
    return left;
  }
}
