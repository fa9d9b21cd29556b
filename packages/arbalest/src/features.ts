import type { Feature } from "@arbalest/simulation";

/** The packages that extend a run. Each is imported only for an input that has one of its statements. */
export const builtInFeatures: readonly Feature[] = [
  { provides: ["MESH_MOTION"], load: async () => (await import("@arbalest/motion")).motionFeature },
  // The overlap follows the nodes, so it must come after anything that moves them.
  { provides: ["OVERLAP"], load: async () => new (await import("@arbalest/overlap")).OverlapFeature() },
  { provides: ["INTERFACE"], load: async () => (await import("@arbalest/interface")).interfaceFeature() },
  { provides: ["EXACT"], load: async () => (await import("@arbalest/manufactured")).manufacturedFeature },
  { provides: ["linearsolver=petsc"], load: async () => (await import("@arbalest/petsc")).loadSolverFeature() },
];
