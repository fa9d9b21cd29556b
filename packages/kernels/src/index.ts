export type { ExtrapolationShares } from "./classic/extrapolation.js";
export { createKernels, type KernelRequest, type KernelSettings, type Kernels } from "./classic/kernels.js";
export type { NamedRequest, StencilSettings } from "./common/settings.js";
export { type FiniteVolumeNames, finiteVolumeStencils } from "./finite-volume/finite-volume-stencils.js";
export type { HighOrderNames } from "./high-order/high-order-rows.js";
export { highOrderStencils } from "./high-order/high-order-stencils.js";
export { type InterpolationSettings, interpolationStencil } from "./high-order/interpolation.js";
export { type Portions, quadratureStencil } from "./high-order/quadrature.js";
export { defaultKernelOptions, type KernelOptions, kernelOptionRequirement } from "./options.js";
