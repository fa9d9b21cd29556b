import type { Processes } from "@arbalest/compiler";
import { ArbalestError, type Diagnostic } from "@arbalest/diagnostics";
import type { Communicator, Reduction } from "./native/mpi.js";

/** An error in the form in which it travels between processes. */
interface FailureReport {
  readonly message: string;
  readonly syscall?: unknown;
  readonly kind?: ArbalestError["kind"];
  readonly diagnostics?: readonly Diagnostic[];
}

/** Not an `ArbalestError`, so that nothing on the way out takes it for a fault that a shorter step could mend. */
class RunEnded extends Error {}

const finished = -1;

/**
 * Processes that fail together. Every collective operation opens with a roll call. A process that has failed answers
 * the next roll call with its error, wherever the others have got to, so that none is left waiting for it.
 */
export class Team implements Processes {
  readonly rank: number;
  readonly size: number;
  /** False while `run` is under way on several processes. */
  isAtRest = true;
  private failure?: { readonly error: unknown };
  private readonly cleanUps: (() => void)[] = [];
  /** Of a roll call, each the greatest given: who has failed, the coming length, its negative, and a flag. */
  private readonly answers = new Float64Array(4);

  constructor(readonly communicator: Communicator) {
    this.rank = communicator.rank;
    this.size = communicator.size;
  }

  sum(values: Float64Array): void {
    this.reduce(values, "sum");
  }

  maximum(values: Float64Array): void {
    this.reduce(values, "maximum");
  }

  /** Rank r gives the entries from start[r] up to start[r + 1], and receives all the others. */
  gather(values: Float64Array, start: Int32Array): void {
    if (this.size === 1) return;
    this.rollCall(values.length);
    this.communicator.gather(values, start);
  }

  /** True everywhere if it is true anywhere. */
  any(condition: boolean): boolean {
    if (this.size === 1) return condition;
    this.rollCall(0, condition);
    return this.answers[3] > 0;
  }

  /** Rank 0's text, on every process. */
  broadcast(text = ""): string {
    this.meet();
    return this.communicator.broadcast(text, 0);
  }

  /** Must come straight before each run of collective calls to PETSc. */
  meet(): void {
    this.any(false);
  }

  /** Runs the same work on every process. If it throws on any, it throws the lowest such rank's error on all. */
  async run<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    if (this.size === 1) return work();
    this.isAtRest = false;
    try {
      return this.finish(await work());
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** The same as `run`, for work that is not asynchronous. */
  runSync<Result>(work: () => Result): Result {
    try {
      return this.finish(work());
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** Frees collective objects. A process may ask for this alone, as it unwinds, so it waits until all have succeeded. */
  cleanUp(free: () => void): void {
    if (this.size === 1) free();
    else this.cleanUps.push(free);
  }

  private finish<Result>(result: Result): Result {
    this.rollCall(finished);
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
    this.isAtRest = true;
    return result;
  }

  /** Returns the error that all processes are to throw. */
  private fail(error: unknown): unknown {
    if (!this.failure) this.answer(finished, false, { error });
    const shared = this.failure?.error;
    this.isAtRest = true;
    this.failure = undefined;
    this.cleanUps.length = 0;
    return shared;
  }

  private reduce(values: Float64Array, reduction: Reduction): void {
    if (this.size === 1) return;
    this.rollCall(values.length);
    this.communicator.reduce(values, reduction);
  }

  private rollCall(length: number, flag = false): void {
    if (!this.failure) this.answer(length, flag);
    if (this.failure) throw new RunEnded("another process has failed");
  }

  /** `length` is that of the coming operation, on which all must agree. */
  private answer(length: number, flag: boolean, own?: { readonly error: unknown }): void {
    const { answers } = this;
    answers[0] = own ? this.size - this.rank : 0;
    answers[1] = length;
    answers[2] = -length;
    answers[3] = flag ? 1 : 0;
    this.communicator.reduce(answers, "maximum");
    if (answers[0] > 0) this.failure = { error: this.shareError(this.size - answers[0], own?.error) };
    else if (answers[1] !== -answers[2]) this.failure = { error: new Error("the processes have fallen out of step") };
  }

  private shareError(sender: number, error: unknown): unknown {
    const report = this.communicator.broadcast(this.rank === sender ? JSON.stringify(reportOf(error)) : "", sender);
    return this.rank === sender ? error : errorOf(JSON.parse(report), sender);
  }
}

function reportOf(error: unknown): FailureReport {
  if (error instanceof ArbalestError) return { message: "", kind: error.kind, diagnostics: error.diagnostics };
  if (!(error instanceof Error)) return { message: String(error) };
  return { message: error.message, syscall: "syscall" in error ? error.syscall : undefined };
}

function errorOf({ message, syscall, kind, diagnostics }: FailureReport, rank: number): Error {
  if (!kind || !diagnostics)
    return Object.assign(new Error(`${message} (on rank ${rank})`), syscall ? { syscall } : {});
  const located = diagnostics.map((each) => ({ ...each, notes: [...(each.notes ?? []), `this was on rank ${rank}`] }));
  return new ArbalestError(kind, located);
}
