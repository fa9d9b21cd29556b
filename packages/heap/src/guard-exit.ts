// When its event loop ends, Node blocks until V8's optimiser threads are done. If one of them then allocates in a heap
// that is over its limit, it waits for the main thread to collect, and neither wakes: the program has printed its answer
// and never exits (https://github.com/nodejs/node/issues/54918). Typed arrays count towards the limit, so a program
// that fills arrays in hot loops and then ends is just the kind to meet this. A collection sets a new limit.

import { collectGarbage } from "./collect-garbage.js";

const MB = 2 ** 20;

/** The states in which V8 makes an allocation wait for a collection, instead of growing the heap. */
const hazards = [
  // An old generation below 8 MB cannot start incremental marking, so any excess over its limit, which is
  // 11 MB or more, stops an allocation.
  { oldBytesBelow: 8 * MB, newArrayBytes: 3 * MB },
  // A larger one tolerates 32 MB or half of its limit. Past 64 MB a collection would be a noticeable pause.
  { oldBytesBelow: 64 * MB, newArrayBytes: 32 * MB },
];

let isScheduled = false;
let arrayBytesAtCollection = 0;

/**
 * Call during work that may be the last thing a program does. Once the work has returned to the event loop, garbage is
 * collected if the process could otherwise hang at its exit. Outside Node it does nothing.
 */
export function guardExit(): void {
  if (isScheduled || !globalThis.process?.getBuiltinModule) return;
  isScheduled = true;
  setImmediate(() => {
    isScheduled = false;
    if (!couldHang()) return;
    collectGarbage();
    arrayBytesAtCollection = arrayBytes();
  });
}

function couldHang(): boolean {
  const bytes = arrayBytes();
  arrayBytesAtCollection = Math.min(arrayBytesAtCollection, bytes);
  const old = oldGenerationBytes();
  return hazards.some((hazard) => old < hazard.oldBytesBelow && bytes - arrayBytesAtCollection > hazard.newArrayBytes);
}

function arrayBytes(): number {
  return process.getBuiltinModule("node:v8").getHeapStatistics().external_memory;
}

function oldGenerationBytes(): number {
  const spaces = process.getBuiltinModule("node:v8").getHeapSpaceStatistics();
  return spaces.reduce(
    (sum, space) => sum + (/^(new|read_only)_/.test(space.space_name) ? 0 : space.space_used_size),
    0,
  );
}
