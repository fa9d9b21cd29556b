/** The settings of `KERNEL_OPTIONS`. An input file writes each name in lower case. */
export interface KernelOptions {
  readonly kernelMethod: "optimisation" | "mls" | "simple" | "none";
  /** The degree of polynomial for which face derivatives are exact. */
  readonly polynomialOrder: number;
  readonly polynomialAverageOrder: number;
  readonly polynomialCellOrder: number;
  readonly polynomialNodeOrder: number;
  /** The least number of layers of cells that receive weights. */
  readonly minimumSeparation: number;
  /** The number of layers of candidate cells round a face or node. */
  readonly maximumSeparation: number;
  readonly maximumCellSeparation: number;
  readonly autoMaximumSeparation: boolean;
  readonly limitKernelMaskToSharedNodes: boolean;
  readonly boundaryNodeSeparations: boolean;
  /** Add layers until the least singular value of the basis matrix reaches `minimumMinw`. */
  readonly checkMinw: boolean;
  readonly minimumMinw: number;
  /** The factor by which each further layer counts less. */
  readonly weightSeparationMultiplier: number;
  readonly separationMultipliedTrialKernels: boolean;
  readonly zeroNonOrientedWeights: boolean;
  readonly shiftBoundaryWeightCentre: boolean;
  readonly hyperbolicKernel: boolean;
  readonly partialHyperbolicKernel: boolean;
  readonly hyperbolicB: number;
  readonly shiftHyperbolicDistance: number;
  readonly averageStabilityCorrections: boolean;
  readonly gradientStabilityCorrections: boolean;
  /** The order of the calculus operators: 2, 4 or 6. The kernels of this package do not depend on it. */
  readonly accuracy: number;
}

export const defaultKernelOptions: KernelOptions = {
  kernelMethod: "optimisation",
  polynomialOrder: 2,
  polynomialAverageOrder: 2,
  polynomialCellOrder: 1,
  polynomialNodeOrder: 1,
  minimumSeparation: 1,
  maximumSeparation: 3,
  maximumCellSeparation: 3,
  autoMaximumSeparation: false,
  limitKernelMaskToSharedNodes: false,
  boundaryNodeSeparations: true,
  checkMinw: true,
  minimumMinw: 1,
  weightSeparationMultiplier: 0.2,
  separationMultipliedTrialKernels: true,
  zeroNonOrientedWeights: false,
  shiftBoundaryWeightCentre: false,
  hyperbolicKernel: false,
  partialHyperbolicKernel: false,
  hyperbolicB: 0.3,
  shiftHyperbolicDistance: 0.3,
  averageStabilityCorrections: false,
  gradientStabilityCorrections: false,
  accuracy: 2,
};

type OptionValue = KernelOptions[keyof KernelOptions];

interface Range {
  readonly text: string;
  holds(value: OptionValue): boolean;
}

function oneOf(...values: OptionValue[]): Range {
  return { text: `one of ${values.join(", ")}`, holds: (value) => values.includes(value) };
}

function numberThatIs(text: string, holds: (value: number) => boolean): Range {
  return { text, holds: (value) => typeof value === "number" && Number.isFinite(value) && holds(value) };
}

const order = oneOf(1, 2, 3);
const separation = numberThatIs("a whole number of at least 1", (value) => Number.isInteger(value) && value >= 1);

const ranges: Partial<Record<keyof KernelOptions, Range>> = {
  kernelMethod: oneOf("optimisation", "mls", "simple", "none"),
  polynomialOrder: order,
  polynomialAverageOrder: order,
  polynomialCellOrder: order,
  polynomialNodeOrder: order,
  minimumSeparation: separation,
  maximumSeparation: separation,
  maximumCellSeparation: separation,
  minimumMinw: numberThatIs("at least 0", (value) => value >= 0),
  weightSeparationMultiplier: numberThatIs("above 0 and at most 1", (value) => value > 0 && value <= 1),
  hyperbolicB: numberThatIs("above 0", (value) => value > 0),
  shiftHyperbolicDistance: numberThatIs("a number", () => true),
  accuracy: oneOf(2, 4, 6),
};

/** What the option's value must be ("one of 1, 2, 3") if `value` is not that; otherwise undefined. */
export function kernelOptionRequirement(name: keyof KernelOptions, value: OptionValue): string | undefined {
  const range = ranges[name] ?? oneOf(true, false);
  return range.holds(value) ? undefined : range.text;
}
