/**
 * Positions in the shared Int32Array by which the caller and the workers coordinate. Chunks are numbered by tickets
 * that rise from run to run (modulo 2^32), so a claim that comes late can never take a chunk of the wrong run.
 * Counters that different threads write lie on different cache lines.
 */
export const Slot = {
  /** Raised for every run and message. Idle workers wait on it. */
  signal: 0,
  job: 1,
  firstTicket: 2,
  /** One past the run's last ticket. Written last: that publishes the run. */
  endTicket: 3,
  /** Set once a chunk has thrown; the remaining chunks are then skipped. */
  failed: 4,
  nextTicket: 16,
  /** Chunks of this run that have not ended yet. The caller waits on it. */
  unfinished: 32,
  sleepingWorkers: 48,
  callerAsleep: 49,
} as const;

export const slotCount = 64;
export const greatestArgCount = 16;

/** Polls before a thread sleeps: about 0.1 ms, a few times the cost of sleeping and being woken. */
export const spinCount = 12_000;
