import type { RunEvent } from "arbalest";
import { formatCount, formatNumber, formatSeconds } from "./format.js";
import type { Screen } from "./screen.js";

type EventOf<Type> = Extract<RunEvent, { type: Type }>;

const redrawMilliseconds = 80;

/** Shows a run's events: one line that keeps changing on a terminal, and a plain line for each step in a pipe. */
export class Progress {
  cells = 0;
  unknowns = 0;
  latestFiles: readonly string[] = [];
  private transient = false;
  private startedAt = 0;
  private drawnAt = Number.NEGATIVE_INFINITY;
  private lastStep?: EventOf<"timestep">;

  constructor(
    private readonly screen: Screen,
    private readonly verbose: boolean,
  ) {
    screen.status("Setting up ...");
  }

  readonly show = (event: RunEvent): void => {
    const { screen } = this;
    if (event.type === "warning") screen.diagnostic(event.diagnostic);
    else if (event.type === "message") screen.line(event.text);
    else if (event.type === "ready") this.showReady(event);
    else if (event.type === "newton") this.showNewtonStep(event);
    else if (event.type === "timestep") this.showTimestep(event);
    else if (event.type === "retry") screen.line(`Trying again: ${event.reason}`);
    else if (event.type === "bell") screen.bell();
    else if (event.type === "output") this.showOutput(event);
  };

  private showOutput({ files }: EventOf<"output">): void {
    this.latestFiles = files;
    if (this.verbose && files.length > 0) this.screen.line(`Wrote ${files.join(", ")}`);
  }

  private showReady({ cells, unknowns, transient }: EventOf<"ready">): void {
    Object.assign(this, { cells, unknowns, transient, startedAt: performance.now() });
    this.screen.line(`${formatCount(cells, "cell")}, ${formatCount(unknowns, "unknown")}`);
    this.screen.status("Solving ...");
  }

  private showNewtonStep({ timestep, step, residual, lambda, linear }: EventOf<"newton">): void {
    const parts = [`Newton step ${step}`, `residual ${residual.toExponential(2)}`];
    if (lambda > 0 && lambda < 1) parts.push(`step cut to ${formatNumber(lambda, 3)}`);
    if (this.verbose && linear) {
      const work = formatCount(linear.iterations, "iteration");
      parts.push(`(${linear.method}: ${work}, linear residual ${linear.residual.toExponential(1)})`);
    }
    if (this.verbose || !this.transient) this.screen.line(`  ${parts.join("  ")}`);
    if (this.transient) this.redraw(() => [`Time step ${timestep}`, ...this.timeParts(), ...parts.slice(0, 2)]);
  }

  private showTimestep(event: EventOf<"timestep">): void {
    this.lastStep = event;
    if (!this.transient || (this.screen.live && !this.verbose)) return;
    const newtonSteps = formatCount(event.newtonSteps, "Newton step");
    this.screen.line([`Time step ${event.timestep}`, ...this.timeParts(), newtonSteps].join("  "));
  }

  private timeParts(): string[] {
    const { time, progress } = this.lastStep ?? {};
    const parts = time === undefined ? [] : [`t = ${formatNumber(time, 5)}`];
    if (!progress || !this.screen.live) return parts;
    const secondsLeft = ((performance.now() - this.startedAt) / 1000) * (1 / progress - 1);
    return [...parts, `${Math.floor(100 * progress)}%`, `${formatSeconds(secondsLeft)} left`];
  }

  private redraw(parts: () => readonly string[]): void {
    const now = performance.now();
    if (now - this.drawnAt < redrawMilliseconds) return;
    this.drawnAt = now;
    this.screen.status(parts().join("  "));
  }
}
