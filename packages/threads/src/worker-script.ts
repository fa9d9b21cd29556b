/**
 * The program of a worker thread. It is text so that it survives any bundler, and it imports dynamically so that it
 * runs both as a script and as a module. `WorkerTeam` supplies `workerData`; control.ts explains the slots.
 */
export const workerScript = `
(async () => {
  const { workerData, receiveMessageOnPort } = await import("node:worker_threads");
  const debug = (await import("node:util")).debuglog("arbalest");
  const { control, args, port, thread, Slot, spinCount } = workerData;
  const jobs = new Map();
  const loadedModules = new Set();
  let typeScriptReady = false;
  let isInChunk = false;
  let droppedBytes = 0;
  let collectGarbage;

  async function load(moduleUrl) {
    if (moduleUrl.endsWith(".ts") && !typeScriptReady) {
      const { createRequire } = await import("node:module");
      const { pathToFileURL } = await import("node:url");
      // Only the ES module build of tsx can register itself.
      const commonJsBuild = createRequire(moduleUrl).resolve("tsx/esm/api");
      (await import(pathToFileURL(commonJsBuild.replace(/cjs$/, "mjs")))).register();
      typeScriptReady = true;
    }
    await import(moduleUrl);
    loadedModules.add(moduleUrl);
  }

  // A worker that cannot join a job sits it out: the caller then does the chunks.
  async function join(job) {
    job.runChunk = null;
    try {
      if (!loadedModules.has(job.moduleUrl)) await load(job.moduleUrl);
      job.runChunk = globalThis[Symbol.for("arbalest.tasks")].get(job.name).start(job.data, thread);
    } catch (error) {
      debug("worker %d cannot join the task %s: %s", thread, job.name, error);
    }
  }

  function readMessages() {
    for (let item = receiveMessageOnPort(port); item; item = receiveMessageOnPort(port)) {
      const { message } = item;
      if (message.name !== undefined) jobs.set(message.id, message);
      else if (jobs.delete(message.id)) droppedBytes += message.bytes;
    }
  }

  // Shared buffers put no pressure on the collector, so a quiet worker would hold on to them for ever.
  async function releaseDroppedData() {
    droppedBytes = 0;
    if (!collectGarbage) {
      const [v8, vm] = await Promise.all([import("node:v8"), import("node:vm")]);
      v8.setFlagsFromString("--expose-gc");
      collectGarbage = vm.runInNewContext("globalThis.gc");
      v8.setFlagsFromString("--no-expose-gc");
    }
    collectGarbage?.();
  }

  function reportFailure(error) {
    if (Atomics.exchange(control, Slot.failed, 1) !== 0) return;
    const { name = "Error", message = String(error), stack } = Object(error);
    try {
      port.postMessage({ ...Object(error), name, message, stack });
    } catch {
      port.postMessage({ name, message, stack });
    }
  }

  function endChunk() {
    isInChunk = false;
    const wasLast = Atomics.sub(control, Slot.unfinished, 1) === 1;
    if (wasLast && Atomics.load(control, Slot.callerAsleep)) Atomics.notify(control, Slot.unfinished);
  }

  // Returns a job that this worker has to join first, or nothing when there is no more to claim.
  function runChunks() {
    for (;;) {
      const ticket = Atomics.load(control, Slot.nextTicket);
      if (((Atomics.load(control, Slot.endTicket) - ticket) | 0) <= 0) return undefined;
      const id = Atomics.load(control, Slot.job);
      if (!jobs.has(id)) readMessages();
      const job = jobs.get(id);
      if (!job || job.runChunk === null) return undefined;
      if (!job.runChunk) return job;
      if (Atomics.compareExchange(control, Slot.nextTicket, ticket, (ticket + 1) | 0) !== ticket) continue;
      isInChunk = true;
      try {
        if (!control[Slot.failed]) job.runChunk((ticket - control[Slot.firstTicket]) | 0, args);
      } catch (error) {
        reportFailure(error);
      }
      endChunk();
    }
  }

  function signalArrivesSoon(seen) {
    for (let spin = 0; spin < spinCount; spin++) if (Atomics.load(control, Slot.signal) !== seen) return true;
    return false;
  }

  // Returns what needs the event loop: a job to join, or nothing when there is memory to release.
  function work() {
    for (;;) {
      const seen = Atomics.load(control, Slot.signal);
      const newJob = runChunks();
      if (newJob) return newJob;
      if (signalArrivesSoon(seen)) continue;
      readMessages();
      if (droppedBytes > 2 ** 26) return undefined;
      Atomics.add(control, Slot.sleepingWorkers, 1);
      Atomics.wait(control, Slot.signal, seen);
      Atomics.sub(control, Slot.sleepingWorkers, 1);
    }
  }

  function step() {
    const newJob = work();
    return newJob ? join(newJob) : releaseDroppedData();
  }

  process.on("exit", () => {
    if (!isInChunk) return;
    reportFailure(new Error("a worker thread exited in the middle of its work"));
    endChunk();
  });
  for (;;) await step();
})();
`;
