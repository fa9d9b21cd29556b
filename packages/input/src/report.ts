import { ArbalestError, inputError, type Problem, type Warn } from "@arbalest/diagnostics";
import { limits } from "./limits.js";

/** Collects the errors of one reading, so that they can be shown together, and passes on each warning once. */
export class Report {
  private readonly errors: Problem[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly onWarning: Warn = () => {}) {}

  get failed(): boolean {
    return this.errors.length > 0;
  }

  get full(): boolean {
    return this.errors.length >= limits.errors;
  }

  readonly warn: Warn = (problem) => {
    if (this.isNew(problem)) this.onWarning(problem);
  };

  error(problem: Problem): void {
    if (!this.full && this.isNew(problem)) this.errors.push(problem);
  }

  /** Runs `work`; if it refuses the input, notes why and gives undefined. */
  attempt<Result>(work: () => Result, amend = (problem: Problem): Problem => problem): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof ArbalestError)) throw error;
      for (const problem of error.diagnostics) this.error(amend(problem));
      return undefined;
    }
  }

  throwIfFailed(): void {
    if (this.failed) throw inputError(...this.errors);
  }

  /** The copies of one line, and the components of one tensor, would otherwise repeat a problem. */
  private isNew({ code, span, message }: Problem): boolean {
    const key = `${code} ${span?.file}:${span?.line}:${span?.column} ${message}`;
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }
}
