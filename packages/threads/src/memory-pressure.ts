// V8 does not count shared buffers when it decides to collect garbage, so a program that makes little else would never
// free the ones that it has finished with. They are counted here instead.

import { totalmem } from "node:os";
import { collectGarbage } from "@arbalest/heap";

const leastBytesBetweenCollections = 2 ** 28;
const leastCheckedBytes = 2 ** 24;
/** Leaves room for the buffers that were granted but are not yet written. */
const usableShare = 0.85;

let bytesSinceCollection = 0;

/** Collects garbage whenever new buffers come to half of the process's memory, which keeps collections few. */
export function noteSharedAllocation(bytes: number): void {
  if (bytesSinceCollection > leastBytesBetweenCollections && bytesSinceCollection > process.memoryUsage.rss() / 2) {
    collectGarbage();
    bytesSinceCollection = 0;
  }
  bytesSinceCollection += bytes;
  if (bytes >= leastCheckedBytes) requireRoom(bytes);
}

/**
 * The system grants any buffer and hands out its pages as they are used, so a process that outgrows the machine is
 * killed with no message. This fails first. A buffer may be reserved generously, so only a third of it is counted.
 */
function requireRoom(bytes: number): void {
  const limit = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  if (process.memoryUsage.rss() + bytes / 3 > usableShare * limit)
    throw new RangeError("Array buffer allocation failed");
}
