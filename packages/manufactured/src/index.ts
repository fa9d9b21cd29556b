export { fittedOrder, type RichardsonEstimate, richardson } from "./convergence.js";
export { manufacturedFeature } from "./manufactured-feature.js";
