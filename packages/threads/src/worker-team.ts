import { debuglog } from "node:util";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { ArbalestError } from "@arbalest/diagnostics";
import { greatestArgCount, Slot, slotCount, spinCount } from "./control.js";
import { sharedFloat64, sharedInt32 } from "./shared-arrays.js";
import type { ChunkRunner } from "./task.js";
import { workerScript } from "./worker-script.js";

/** An exception as it crosses from a worker: its own properties, without its class. */
type ThrownFields = Error & Partial<Pick<ArbalestError, "kind" | "diagnostics">>;

function rebuildError(thrown: ThrownFields): Error {
  if (thrown.kind && thrown.diagnostics) return new ArbalestError(thrown.kind, thrown.diagnostics);
  return Object.assign(thrown.name === "RangeError" ? new RangeError() : new Error(), thrown);
}

/** Running worker threads, and the caller's side of sharing out a run among them. */
export class WorkerTeam {
  private readonly control = sharedInt32(slotCount);
  private readonly args = sharedFloat64(greatestArgCount);
  private readonly workers: Worker[] = [];
  private readonly ports: MessagePort[] = [];

  constructor(workerCount: number) {
    for (let thread = 1; thread <= workerCount; thread++) this.startWorker(thread);
  }

  private startWorker(thread: number): void {
    const { port1, port2 } = new MessageChannel();
    const { control, args } = this;
    const isFromSource = import.meta.url.endsWith(".ts");
    const worker = new Worker(workerScript, {
      eval: true,
      workerData: { control, args, port: port2, thread, Slot, spinCount },
      transferList: [port2],
      execArgv: isFromSource ? ["--conditions=arbalest-source"] : undefined,
    });
    // A worker that fails between chunks has claimed nothing, so the others do its share.
    worker.on("error", (error) => debuglog("arbalest")("worker %d failed: %s", thread, error));
    worker.unref();
    this.workers.push(worker);
    this.ports.push(port1);
  }

  broadcast(message: object): void {
    for (const port of this.ports) port.postMessage(message);
    this.wakeWorkers();
  }

  run(job: number, runChunk: ChunkRunner, chunkCount: number, args: Float64Array): void {
    const { control } = this;
    const firstTicket = control[Slot.endTicket];
    const endTicket = (firstTicket + chunkCount) | 0;
    this.args.set(args);
    control[Slot.firstTicket] = firstTicket;
    control[Slot.failed] = 0;
    control[Slot.unfinished] = chunkCount;
    Atomics.store(control, Slot.job, job);
    Atomics.store(control, Slot.endTicket, endTicket);
    this.wakeWorkers();

    let ownFailure: { error: unknown } | undefined;
    for (;;) {
      const ticket = Atomics.load(control, Slot.nextTicket);
      if (ticket === endTicket) break;
      if (Atomics.compareExchange(control, Slot.nextTicket, ticket, (ticket + 1) | 0) !== ticket) continue;
      try {
        if (!control[Slot.failed]) runChunk((ticket - firstTicket) | 0, args);
      } catch (error) {
        if (Atomics.exchange(control, Slot.failed, 1) === 0) ownFailure = { error };
      }
      Atomics.sub(control, Slot.unfinished, 1);
    }
    this.awaitWorkers();
    if (control[Slot.failed]) throw ownFailure ? ownFailure.error : this.workerFailure();
  }

  close(): void {
    for (const worker of this.workers) void worker.terminate();
    for (const port of this.ports) port.close();
  }

  private wakeWorkers(): void {
    Atomics.add(this.control, Slot.signal, 1);
    if (Atomics.load(this.control, Slot.sleepingWorkers) > 0) Atomics.notify(this.control, Slot.signal);
  }

  private awaitWorkers(): void {
    const { control } = this;
    for (let spin = 0; spin < spinCount; spin++) if (Atomics.load(control, Slot.unfinished) === 0) return;
    Atomics.store(control, Slot.callerAsleep, 1);
    for (let left = Atomics.load(control, Slot.unfinished); left > 0; left = Atomics.load(control, Slot.unfinished)) {
      Atomics.wait(control, Slot.unfinished, left);
    }
    Atomics.store(control, Slot.callerAsleep, 0);
  }

  private workerFailure(): Error {
    const received = this.ports.map((port) => receiveMessageOnPort(port)).find((item) => item !== undefined);
    return received ? rebuildError(received.message) : new Error("a worker thread failed");
  }
}
