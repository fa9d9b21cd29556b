export {
  onSharedMemory,
  sharedFloat32,
  sharedFloat64,
  sharedInt32,
  sharedUint8,
  withAllocator,
} from "./shared-arrays.js";
export { type ChunkRunner, defineTask, findTask, type Job, serialPool, type Task, type ThreadPool } from "./task.js";
export { createThreadPool } from "./thread-pool.js";
