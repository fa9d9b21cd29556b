import type { Handle, Library, NativeFunction } from "./library.js";

export type Reduction = "sum" | "maximum";

/** MPI_IN_PLACE of Open MPI's mpi.h. */
const inPlace = 1n;
/** MPI_COMM_TYPE_SHARED. */
const sharingMemory = 0;
const pollMilliseconds = 10;

/** The collective operations of one MPI communicator. Open MPI's constants are the addresses of its globals. */
export class Communicator {
  readonly rank: number;
  readonly size: number;
  private readonly allreduce: NativeFunction;
  private readonly allgatherv: NativeFunction;
  private readonly bcast: NativeFunction;
  private readonly operations: Readonly<Record<Reduction, Handle>>;
  private readonly double: Handle;

  constructor(
    private readonly library: Library,
    readonly handle: Handle,
  ) {
    this.rank = this.query("MPI_Comm_rank");
    this.size = this.query("MPI_Comm_size");
    this.allreduce = library.declare("MPI_Allreduce", "ppippp");
    this.allgatherv = library.declare("MPI_Allgatherv", "pipppppp");
    this.bcast = library.declare("MPI_Bcast", "pipip");
    this.operations = { sum: library.addressOf("ompi_mpi_op_sum"), maximum: library.addressOf("ompi_mpi_op_max") };
    this.double = library.addressOf("ompi_mpi_double");
  }

  static self(library: Library): Communicator {
    return new Communicator(library, library.addressOf("ompi_mpi_comm_self"));
  }

  /** The same processes, with messages that cannot be mistaken for this one's. */
  duplicate(): Communicator {
    const copy = new BigUint64Array(1);
    this.library.declare("MPI_Comm_dup", "pp")(this.handle, copy);
    return new Communicator(this.library, copy[0]);
  }

  /** Those of the processes that are on this machine, in the same order. */
  onThisMachine(): Communicator {
    const { library } = this;
    const part = new BigUint64Array(1);
    const noInfo = library.addressOf("ompi_mpi_info_null");
    library.declare("MPI_Comm_split_type", "piipp")(this.handle, sharingMemory, this.rank, noInfo, part);
    return new Communicator(library, part[0]);
  }

  /** The text that one process gives, on all of them. */
  broadcast(text: string, sender: number): string {
    const send = (data: Uint8Array | Int32Array): number =>
      this.bcast(data, data.byteLength, this.library.addressOf("ompi_mpi_byte"), sender, this.handle);
    const length = Int32Array.of(Buffer.byteLength(text));
    send(length);
    const bytes = Buffer.alloc(length[0], text);
    if (bytes.length > 0) send(bytes);
    return bytes.toString();
  }

  reduce(values: Float64Array, reduction: Reduction): void {
    if (values.length === 0) return;
    this.allreduce(inPlace, values, values.length, this.double, this.operations[reduction], this.handle);
  }

  /** Rank r gives the entries from start[r] up to start[r + 1]. */
  gather(values: Float64Array, start: Int32Array): void {
    if (values.length === 0) return;
    const counts = start.subarray(1).map((end, rank) => end - start[rank]);
    this.allgatherv(inPlace, 0, this.double, values, counts, start, this.double, this.handle);
  }

  /** A barrier that gives up. Returns whether all processes reached it in time. */
  meetWithin(milliseconds: number): boolean {
    const [request, isDone] = [new BigUint64Array(1), new Int32Array(1)];
    const test = this.library.declare("MPI_Test", "ppp");
    const sleeper = new Int32Array(new SharedArrayBuffer(4));
    this.library.declare("MPI_Ibarrier", "pp")(this.handle, request);
    for (let waited = 0; waited < milliseconds && isDone[0] === 0; waited += pollMilliseconds) {
      Atomics.wait(sleeper, 0, 0, pollMilliseconds);
      test(request, isDone, null);
    }
    return isDone[0] !== 0;
  }

  abort(status: number): void {
    this.library.declare("MPI_Abort", "pi")(this.handle, status);
  }

  private query(name: string): number {
    const result = new Int32Array(1);
    this.library.declare(name, "pp")(this.handle, result);
    return result[0];
  }
}
