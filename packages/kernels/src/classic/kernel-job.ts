import type { Topology } from "../common/topology.js";
import type { KernelOptions } from "../options.js";

/** What a thread needs to build some kernels of one centring. */
export interface KernelJob {
  readonly topology: Topology;
  readonly options: KernelOptions;
  /** The number l of each kernel to build. */
  readonly ls: readonly number[];
  /** The coordinate axes that every mask is known to span, one bit each; 0 if each mask must be examined. */
  readonly flatAxes: number;
}

/** Weights below this, made dimensionless, are left out. */
export const negligibleWeight = 1e-10;

/** The number of layers in a mask, given the option that applies to its centring. */
export function maskDepth(options: KernelOptions, maximum: number): number {
  if (!options.autoMaximumSeparation) return maximum;
  const { polynomialOrder, polynomialAverageOrder, polynomialCellOrder, polynomialNodeOrder } = options;
  const order = Math.max(polynomialOrder, polynomialAverageOrder, polynomialCellOrder, polynomialNodeOrder);
  return order === 1 ? 3 : order + 3;
}
