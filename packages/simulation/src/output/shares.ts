import type { Machinery } from "../loops/newton-loop.js";

/** One process's part of a run. */
export interface ProcessShare {
  /** The domain cells that it owns. */
  readonly cells: number;
  readonly kernelEntries: number;
  readonly matrixEntries: number;
  readonly peakBytes: number;
}

/** In order of rank. */
export function gatherShares({ setup: { mesh, compiler, partition }, system }: Machinery): ProcessShare[] {
  const owned = partition?.owned("cell").subarray(0, mesh.domainCellCount);
  const cells = owned?.reduce((total, isOwned) => total + isOwned, 0) ?? mesh.domainCellCount;
  const own = [cells, compiler.kernelEntryCount(), system.entryCount, 1024 * process.resourceUsage().maxRSS];
  const { rank, size } = partition ?? { rank: 0, size: 1 };
  const all = new Float64Array(own.length * size);
  all.set(own, own.length * rank);
  partition?.sum(all);
  return Array.from({ length: size }, (_, each) => {
    const [cells, kernelEntries, matrixEntries, peakBytes] = all.subarray(own.length * each);
    return { cells, kernelEntries, matrixEntries, peakBytes };
  });
}
