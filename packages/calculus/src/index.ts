export { type Calculus, createCalculus } from "./calculus.js";
export type { ProbeOptions } from "./probe.js";
export type { CalculusSettings, MeshMotion, Transport } from "./settings.js";
