import { PhaseClock } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";
import { serialPool, type ThreadPool } from "@arbalest/threads";
import type { Compiler } from "./compiler-api.js";
import { explainNonFinite } from "./explain-non-finite.js";
import { EquationSystem } from "./jacobian/equation-system.js";
import type { MeshAlgebra } from "./mesh-algebra.js";
import { MeshDataCache, remember } from "./mesh-data-cache.js";
import type { Partition } from "./partition.js";
import type { Formula } from "./primitive.js";
import { ReachTracer } from "./reach.js";
import { FieldExchange } from "./run/field-exchange.js";
import { FormulaValues } from "./run/formula-values.js";
import type { Workshop } from "./run/program.js";

export interface CompilerOptions {
  readonly mesh: Mesh;
  /** The algebra that made the formulas' terms. */
  readonly algebra: MeshAlgebra;
  readonly pool?: ThreadPool;
  /** Receives the time spent in the phases `mesh`, `kernels`, `compile`, `evaluate` and `assembly`. */
  readonly clock?: PhaseClock;
  /** For a run on several processes, all of which must then make the same calls in the same order. */
  readonly partition?: Partition;
}

/** A compiler turns each formula into a generated loop the first time that it is used. */
export function createCompiler(options: CompilerOptions): Compiler {
  const { mesh, algebra, pool = serialPool, clock = new PhaseClock(), partition } = options;
  const meshData = new MeshDataCache(clock, pool);
  const workshop: Workshop = {
    mesh,
    algebra,
    meshData,
    pool,
    clock,
    exchange: partition && new FieldExchange(partition),
  };
  const planned = new Map<Formula, FormulaValues>();

  const planOne = (formula: Formula, tracer?: ReachTracer): FormulaValues =>
    remember(planned, formula, () => {
      const values = new FormulaValues(workshop, formula);
      const reach = values.share.reach();
      if (reach) clock.time("compile", () => (tracer ?? new ReachTracer(mesh, meshData)).trace(formula.term, reach));
      return values;
    });

  const plan = (formulas: readonly Formula[]): void => {
    const tracer = new ReachTracer(mesh, meshData);
    for (const formula of formulas) planOne(formula, tracer);
  };

  return {
    plan,
    evaluate: (formula) => planOne(formula).evaluate(),
    system(definition) {
      plan([...definition.deriveds, ...definition.equations]);
      return clock.time("compile", () => new EquationSystem(workshop, definition));
    },
    explainNonFinite: (formula, element) => explainNonFinite(workshop, formula, element),
    kernelEntryCount: () => meshData.kernelEntryCount(),
    geometryChanged: () => meshData.geometryChanged(),
  };
}
