import { exitStatus } from "./report-failure.js";

const signals = ["SIGINT", "SIGTERM"] as const;

/** Runs work that is asked to stop by Ctrl-C or a termination signal. A second one ends the process at once. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interrupt = (): void => (controller.signal.aborted ? process.exit(exitStatus.interrupted) : controller.abort());
  for (const signal of signals) process.on(signal, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of signals) process.off(signal, interrupt);
  }
}
