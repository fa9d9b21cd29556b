import { ArbalestError, inputError, type Problem, type Span } from "@arbalest/diagnostics";

/** Tells repeats of a problem apart from new ones: a local reports the same one from each of its uses. */
export function problemKey({ span, message }: Problem): string {
  return `${span?.file}:${span?.line}:${span?.column} ${message}`;
}

function byPlace({ span: a }: Problem, { span: b }: Problem): number {
  return (a?.file ?? "").localeCompare(b?.file ?? "") || (a?.line ?? 0) - (b?.line ?? 0);
}

/** Collects the faults of many statements, so that they can be reported together. */
export class Faults {
  private readonly problems = new Map<string, Problem>();

  attempt<T>({ name, span }: { name: string; span: Span }, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof RangeError && error.message.includes("call stack")) throw chainTooLong(name, span);
      if (!(error instanceof ArbalestError)) throw error;
      for (const problem of error.diagnostics) {
        if (!this.problems.has(problemKey(problem))) this.problems.set(problemKey(problem), problem);
      }
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.problems.size > 0) throw inputError(...[...this.problems.values()].sort(byPlace));
  }
}

function chainTooLong(name: string, span: Span): ArbalestError {
  return inputError({
    code: "expression/too-deep",
    span,
    message: `${name} leads through too long a chain of locals, or of variables that are defined after it`,
    help: "store some of them, and define each before it is used",
  });
}
