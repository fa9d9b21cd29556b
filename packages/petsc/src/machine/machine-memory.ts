import { closeSync, fstatSync, ftruncateSync, openSync, statSync } from "node:fs";
import type { Handle, Library, NativeFunction } from "../native/library.js";

/** Where another process finds the memory, and how it knows that it has the right file. */
export interface MemoryAddress {
  readonly path: string;
  readonly identity: string;
}

/** A part of the memory, as any process can name it. */
export interface Block {
  readonly offset: number;
  readonly bytes: number;
}

/** From Linux's sys/mman.h. */
const [closeOnExec, readAndWrite, mapShared, removePages, mapFailed] = [1, 3, 1, 9, -1n];
/** A multiple of every page size in use. */
const alignment = 2 ** 16;

const unmapper = new FinalizationRegistry<() => void>((unmap) => unmap());

/**
 * Memory that the processes of one machine share: a file with no name, which goes when the last of them lets go of it,
 * even if they are killed. MPI's shared windows can be freed only by all at once, and must fit in /dev/shm.
 */
export class MachineMemory {
  private readonly mappings = new Map<number, Block & { readonly address: Handle; readonly buffer: ArrayBuffer }>();
  private readonly blocks = new Map<ArrayBufferLike, Block>();
  private readonly mmap: ReturnType<Library["declarePointer"]>;
  private readonly munmap: NativeFunction;
  private size = 0;

  private constructor(
    private readonly library: Library,
    private readonly descriptor: number,
  ) {
    this.mmap = library.declarePointer("mmap", "pziiiz");
    this.munmap = library.declare("munmap", "pz");
  }

  /** Undefined where the system has no such files. */
  static create(library: Library): MachineMemory | undefined {
    if (process.platform !== "linux") return undefined;
    const descriptor = library.declare("memfd_create", "si")("arbalest-mesh", closeOnExec);
    return descriptor < 0 ? undefined : new MachineMemory(library, descriptor);
  }

  /** Undefined if the other process is hidden from this one, as it is when each has a container of its own. */
  static open(library: Library, { path, identity }: MemoryAddress): MachineMemory | undefined {
    try {
      return identityOf(statSync(path)) === identity ? new MachineMemory(library, openSync(path, "r+")) : undefined;
    } catch {
      return undefined;
    }
  }

  get address(): MemoryAddress {
    return { path: `/proc/${process.pid}/fd/${this.descriptor}`, identity: identityOf(fstatSync(this.descriptor)) };
  }

  /** Zero-filled. Only the process that created the memory may call this. */
  allocate(bytes: number): ArrayBuffer {
    const offset = this.size;
    this.size += alignment * Math.ceil(bytes / alignment);
    ftruncateSync(this.descriptor, this.size);
    return this.bufferOf({ offset, bytes });
  }

  /** The block stays mapped for as long as the buffer is in use. */
  bufferOf({ offset, bytes }: Block): ArrayBuffer {
    if (bytes === 0) return new ArrayBuffer(0);
    const known = this.mappings.get(offset);
    if (known) return known.buffer;
    const address = this.mmap(null, bytes, readAndWrite, mapShared, this.descriptor, offset);
    if (address === mapFailed) throw new RangeError("Array buffer allocation failed");
    const buffer = this.library.view(address, bytes);
    unmapper.register(buffer, this.munmap.bind(null, address, bytes));
    this.mappings.set(offset, { offset, bytes, address, buffer });
    this.blocks.set(buffer, { offset, bytes });
    return buffer;
  }

  /** Undefined for a buffer that lies elsewhere. */
  blockOf(buffer: ArrayBufferLike): Block | undefined {
    return buffer.byteLength === 0 ? { offset: 0, bytes: 0 } : this.blocks.get(buffer);
  }

  /** Gives all other blocks back to the system, for every process. */
  keepOnly(buffers: ReadonlySet<ArrayBufferLike>): void {
    const advise = this.library.declare("madvise", "pzi");
    for (const { address, bytes, buffer } of this.mappings.values()) {
      if (!buffers.has(buffer)) advise(address, bytes, removePages);
    }
  }

  /** The buffers stay valid. */
  close(): void {
    closeSync(this.descriptor);
  }
}

function identityOf({ dev, ino }: { readonly dev: number; readonly ino: number }): string {
  return `${dev} ${ino}`;
}
