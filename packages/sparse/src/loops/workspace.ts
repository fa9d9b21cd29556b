import { type Job, sharedFloat64 } from "@arbalest/threads";
import type { Block, Heap } from "./heap.js";
import type { LoopData, Operand, RowLoop, Split } from "./row-loop.js";

interface ArrayType<Items> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Items;
  readonly BYTES_PER_ELEMENT: number;
}

/** "any" saves clearing an array that is about to be overwritten. */
type Contents = "zeros" | "any";

/**
 * Shared arrays and the threaded loops over them, with one lifetime. Arrays that the heap has no room for lie outside
 * it.
 */
export class Workspace {
  private blocks: Block[] = [];
  private adopted: { dispose(): void }[] = [];
  private readonly children = new Set<Workspace>();
  /** A job for each loop and set of arrays, so that a repeated call sends no message. */
  private readonly jobs = new Map<string, { job: Job; partialSums: Float64Array }>();
  private readonly identities = new WeakMap<object, number>();
  private identityCount = 0;

  constructor(
    readonly heap: Heap,
    private readonly parent?: Workspace,
  ) {}

  /** A workspace that is released with this one at the latest. */
  child(): Workspace {
    const child = new Workspace(this.heap, this);
    this.children.add(child);
    return child;
  }

  /** Disposes of `resource` on release. */
  adopt<Resource extends { dispose(): void }>(resource: Resource): Resource {
    this.adopted.push(resource);
    return resource;
  }

  /** Gives `work` a workspace that lasts only for the call. */
  temporarily<Result>(work: (scratch: Workspace) => Result): Result {
    const scratch = this.child();
    try {
      return work(scratch);
    } finally {
      scratch.release();
    }
  }

  float64(length: number, contents: Contents = "zeros"): Float64Array {
    return this.allocate<Float64Array>(Float64Array, length, contents);
  }

  float32(length: number, contents: Contents = "zeros"): Float32Array {
    return this.allocate<Float32Array>(Float32Array, length, contents);
  }

  int32(length: number, contents: Contents = "zeros"): Int32Array {
    return this.allocate<Int32Array>(Int32Array, length, contents);
  }

  uint8(length: number): Uint8Array {
    return this.allocate<Uint8Array>(Uint8Array, length, "zeros");
  }

  /** Runs a loop on all threads, and returns the sum of what its chunks return. */
  run<Operands extends Operand[]>(loop: RowLoop<Operands>, split: Split, ...operands: Operands): number {
    const call = loop.kernel?.(...operands);
    if (call && this.heap.holds(call.arrays)) return this.heap.run(call, split);
    const { rows, chunkRows } = split;
    if (rows <= chunkRows) return loop.body(0, rows, ...operands);
    const chunkCount = Math.ceil(rows / chunkRows);
    const { job, partialSums } = this.jobFor(loop.task, chunkCount, operands);
    job.run(chunkCount, rows, chunkRows, ...operands.map((operand) => (typeof operand === "number" ? operand : 0)));
    return partialSums.reduce((sum, part) => sum + part, 0);
  }

  /** Frees the arrays, which must not be used again. */
  release(): void {
    for (const child of this.children) child.release();
    for (const { job } of this.jobs.values()) job.dispose();
    this.jobs.clear();
    for (const resource of this.adopted) resource.dispose();
    this.adopted = [];
    this.heap.release(this.blocks);
    this.blocks = [];
    this.parent?.children.delete(this);
  }

  private allocate<Items>(type: ArrayType<Items>, length: number, contents: Contents): Items {
    const bytes = length * type.BYTES_PER_ELEMENT;
    const block = this.heap.allocate(bytes, contents === "zeros");
    if (!block) return new type(new SharedArrayBuffer(bytes), 0, length);
    this.blocks.push(block);
    return new type(this.heap.buffer, block.address, length);
  }

  private jobFor(task: RowLoop<never>["task"], chunkCount: number, operands: Operand[]) {
    let key = `${this.identity(task)} ${chunkCount}`;
    for (const operand of operands) if (typeof operand !== "number") key += ` ${this.identity(operand)}`;
    let entry = this.jobs.get(key);
    if (!entry) {
      const data: LoopData = { operands, partialSums: sharedFloat64(chunkCount) };
      entry = { job: this.heap.pool.prepare(task, data), partialSums: data.partialSums };
      this.jobs.set(key, entry);
    }
    return entry;
  }

  private identity(item: object): number {
    const known = this.identities.get(item);
    if (known !== undefined) return known;
    this.identities.set(item, ++this.identityCount);
    return this.identityCount;
  }
}
