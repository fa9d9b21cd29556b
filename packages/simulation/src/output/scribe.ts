import type { Processes } from "@arbalest/compiler";

/**
 * Lets rank 0 write for all the processes. Writing may call for a value that they can only compute together, so the
 * others stand by to do such tasks, each known by its number, until it has finished.
 */
export class Scribe {
  private isWriting = false;

  constructor(
    private readonly processes: Processes | undefined,
    private readonly doTask: (task: number) => void,
  ) {}

  /** Gives undefined on the other ranks. */
  write<T>(work: () => T): T | undefined {
    const { processes } = this;
    if (!processes) return work();
    if (processes.rank > 0) {
      for (let task = announce(processes, 0); task >= 0; task = announce(processes, 0)) this.doTask(task);
      return undefined;
    }
    this.isWriting = true;
    try {
      const result = work();
      announce(processes, -1);
      return result;
    } finally {
      this.isWriting = false;
    }
  }

  /** Does a task on every process, whether all have asked for it or only the one that is writing. */
  together(task: number): void {
    if (this.processes && this.isWriting) announce(this.processes, task);
    this.doTask(task);
  }
}

/** Every process gets the number that rank 0 gives. */
export function announce(processes: Processes, number: number): number {
  const message = Float64Array.of(processes.rank === 0 ? number : 0);
  processes.sum(message);
  return message[0];
}
