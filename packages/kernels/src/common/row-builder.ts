import type { Stencil } from "@arbalest/mesh";
import {
  defineTask,
  serialPool,
  sharedFloat64,
  sharedInt32,
  sharedUint8,
  type Task,
  type ThreadPool,
} from "@arbalest/threads";
import type { Mask } from "./mask.js";

// Builds stencils whose row lengths are not known beforehand. Threads fill fixed slots of a staging area, a batch of
// chunks at a time, and the calling thread appends the slots in order, so the result does not depend on the threads.

const rowsPerChunk = 128;
const chunksPerThread = 24;

/** One stencil to build. */
export interface RowRequest {
  /** Nonzero for the rows that are needed; the others are left empty. Absent if all are needed. */
  readonly centres?: Uint8Array;
  /** Also give the position of each entry relative to its centre. */
  readonly offsets?: boolean;
}

interface Entries {
  readonly index: Int32Array;
  readonly weight: Float64Array;
  readonly offset?: Float64Array;
  readonly mirror?: Uint8Array;
}

interface Staging extends Entries {
  readonly centres?: Uint8Array;
  /** Entry r + 1 receives the length of row r. */
  readonly rowLength: Int32Array;
}

/** Where the entries of one stencil go. */
export class RowWriter {
  end = 0;
  limit = 0;
  /** Whether the current row is needed. */
  wanted = false;

  constructor(readonly staging: Staging) {}

  /** `offset` holds the entry's position from `at` onwards. */
  add(element: number, weight: number, mirror: number, offset: Float64Array, at: number): void {
    const k = this.end++;
    if (k >= this.limit) return;
    const staging = this.staging;
    staging.index[k] = element;
    staging.weight[k] = weight;
    if (staging.mirror) staging.mirror[k] = mirror;
    if (staging.offset) for (let d = 0; d < 3; d++) staging.offset[3 * k + d] = offset[at + d];
  }

  /** Adds `scale` times the weights of a mask's entries, leaving out those that are smaller than `least`. */
  addAll(entries: Mask, weights: Float64Array, scale: number, least: number): void {
    const { index, weight, mirror, offset } = this.staging;
    let k = this.end;
    for (let i = 0; i < entries.count; i++) {
      if (Math.abs(weights[i]) < least) continue;
      if (k < this.limit) {
        index[k] = entries.cell[i];
        weight[k] = scale * weights[i];
        if (mirror) mirror[k] = entries.mirror[i];
        if (offset) for (let d = 0; d < 3; d++) offset[3 * k + d] = entries.offset[3 * i + d];
      }
      k++;
    }
    this.end = k;
  }
}

/** Writes one row of each wanted stencil. It returns false, having written nothing, if the row cannot be built. */
export type RowFunction = (row: number, writers: readonly RowWriter[]) => boolean;

interface RowJob<Data> {
  readonly data: Data;
  readonly rowCount: number;
  readonly slotSize: number;
  readonly stagings: readonly Staging[];
  /** For each slot, the first row that could not be built, or −1. */
  readonly failedRow: Int32Array;
}

export type RowTask<Data> = Task<RowJob<Data>>;

export function defineRowTask<Data>(url: string, name: string, start: (data: Data) => RowFunction): RowTask<Data> {
  return defineTask<RowJob<Data>>(url, name, (job) => {
    const buildRow = start(job.data);
    const writers = job.stagings.map((staging) => new RowWriter(staging));
    return (slot, args) => {
      for (const writer of writers) {
        writer.end = slot * job.slotSize;
        writer.limit = writer.end + job.slotSize;
      }
      const first = (args[0] + slot) * rowsPerChunk;
      const last = Math.min(first + rowsPerChunk, job.rowCount);
      job.failedRow[slot] = -1;
      for (let row = first; row < last; row++) {
        if (!writeRow(buildRow, row, writers) && job.failedRow[slot] < 0) job.failedRow[slot] = row;
      }
    };
  });
}

function writeRow(buildRow: RowFunction, row: number, writers: readonly RowWriter[]): boolean {
  let anyWanted = false;
  for (let k = 0; k < writers.length; k++) {
    const writer = writers[k];
    const { centres, rowLength } = writer.staging;
    writer.wanted = centres === undefined || centres[row] !== 0;
    anyWanted ||= writer.wanted;
    rowLength[row + 1] = -writer.end;
  }
  const built = !anyWanted || buildRow(row, writers);
  for (let k = 0; k < writers.length; k++) writers[k].staging.rowLength[row + 1] += writers[k].end;
  return built;
}

export interface RowPlan {
  readonly rowCount: number;
  readonly requests: readonly RowRequest[];
  readonly mirrored: boolean;
  readonly pool: ThreadPool;
  /** With fewer rows than this to build, threads cost more than they save. */
  readonly parallelFrom: number;
  /** The error for a row that cannot be built. Not needed if every row can. */
  failure?(row: number): Error;
}

export function buildRows<Data>(task: RowTask<Data>, data: Data, plan: RowPlan): Stencil[] {
  const { rowCount, requests } = plan;
  const pool = neededRows(plan) >= plan.parallelFrom ? plan.pool : serialPool;
  const slots = pool.threads > 1 ? pool.threads * chunksPerThread : 1;
  const chunkCount = Math.ceil(rowCount / rowsPerChunk);
  const stencils = requests.map((request) => new GrowingStencil(rowCount, request, plan.mirrored));
  let chunk = 0;
  for (let slotSize = 64 * rowsPerChunk; chunk < chunkCount; slotSize *= 4) {
    const stagings = stencils.map((stencil) => stencil.stage(slots * slotSize));
    const failedRow = sharedInt32(slots);
    const job = pool.prepare(task, { data, rowCount, slotSize, stagings, failedRow });
    try {
      for (let slot = 0; chunk < chunkCount; chunk++, slot = (slot + 1) % slots) {
        if (slot === 0) job.run(Math.min(slots, chunkCount - chunk), chunk);
        if (plan.failure && failedRow[slot] >= 0) throw plan.failure(failedRow[slot]);
        if (stencils.some((stencil) => stencil.chunkLength(chunk) > slotSize)) break;
        for (let k = 0; k < stencils.length; k++) stencils[k].append(chunk, stagings[k], slot * slotSize);
      }
    } finally {
      job.dispose();
    }
  }
  return stencils.map((stencil) => stencil.finish());
}

function neededRows({ rowCount, requests }: RowPlan): number {
  let most = 0;
  for (const { centres } of requests) {
    if (!centres) return rowCount;
    let count = 0;
    for (let row = 0; row < rowCount; row++) if (centres[row]) count++;
    most = Math.max(most, count);
  }
  return most;
}

class GrowingStencil {
  private readonly rowStart: Int32Array;
  private readonly centres?: Uint8Array;
  private entries: Entries;

  constructor(
    private readonly rowCount: number,
    private readonly request: RowRequest,
    private readonly mirrored: boolean,
  ) {
    this.rowStart = sharedInt32(rowCount + 1);
    this.entries = this.allocate(0);
    if (request.centres) {
      this.centres = sharedUint8(rowCount);
      this.centres.set(request.centres.subarray(0, rowCount));
    }
  }

  stage(size: number): Staging {
    return { ...this.allocate(size), centres: this.centres, rowLength: this.rowStart };
  }

  chunkLength(chunk: number): number {
    const last = Math.min((chunk + 1) * rowsPerChunk, this.rowCount);
    let length = 0;
    for (let row = chunk * rowsPerChunk; row < last; row++) length += this.rowStart[row + 1];
    return length;
  }

  append(chunk: number, staging: Entries, from: number): void {
    const { rowStart, rowCount } = this;
    const first = chunk * rowsPerChunk;
    const last = Math.min(first + rowsPerChunk, rowCount);
    const length = this.chunkLength(chunk);
    const size = rowStart[first] + length;
    if (size > this.entries.index.length) {
      // Reserve generously: pages that are never written cost no memory.
      const expected = (rowCount - last) * Math.max(length / (last - first), size / last);
      const grown = this.allocate(Math.min(Math.ceil(size + 3 * expected), Math.max(size, 2 ** 29)));
      copyEntries(this.entries, 0, rowStart[first], grown, 0);
      this.entries = grown;
    }
    copyEntries(staging, from, length, this.entries, rowStart[first]);
    for (let row = first; row < last; row++) rowStart[row + 1] += rowStart[row];
  }

  finish(): Stencil {
    const size = this.rowStart[this.rowCount];
    const { index, weight, offset, mirror } = this.entries;
    return {
      rowStart: this.rowStart,
      index: index.subarray(0, size),
      weight: weight.subarray(0, size),
      offset: offset?.subarray(0, 3 * size),
      mirror: mirror?.subarray(0, size),
    };
  }

  private allocate(size: number): Entries {
    return {
      index: sharedInt32(size),
      weight: sharedFloat64(size),
      offset: this.request.offsets ? sharedFloat64(3 * size) : undefined,
      mirror: this.mirrored ? sharedUint8(size) : undefined,
    };
  }
}

function copyEntries(source: Entries, from: number, length: number, target: Entries, to: number): void {
  // Between shared arrays, `set` goes byte by byte unless both places are aligned alike.
  for (let k = 0; k < length; k++) target.index[to + k] = source.index[from + k];
  target.weight.set(source.weight.subarray(from, from + length), to);
  if (source.offset) target.offset?.set(source.offset.subarray(3 * from, 3 * (from + length)), 3 * to);
  if (source.mirror) target.mirror?.set(source.mirror.subarray(from, from + length), to);
}
