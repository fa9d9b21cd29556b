export { ArbalestError, type Diagnostic, PhaseClock, renderDiagnostic } from "@arbalest/diagnostics";
export type { CheckReport, Feature, FieldValues, ProcessShare, RunEvent } from "@arbalest/simulation";
export type { SimulationOptions } from "./options.js";
export type { Input } from "./read-input.js";
export { type RunResult, Simulation } from "./simulation.js";
