import type { MatrixLayout } from "@arbalest/sparse";
import type { CompiledSystem, Jacobian, SystemDefinition } from "../compiler-api.js";
import type { DerivativeSource } from "../emit/derivative-emitter.js";
import type { Field } from "../field.js";
import { leastPair } from "../partition.js";
import type { Formula } from "../primitive.js";
import type { Workshop } from "../run/program.js";
import { FieldLayout } from "./field-layout.js";
import { FormulaRows, type RowPlace } from "./formula-rows.js";
import { limitToHalo } from "./halo.js";
import { matrixLayout } from "./matrix-layout.js";
import { memberCount, type Numbering, numberMembers } from "./numbering.js";
import { RowStore } from "./row-store.js";
import { sensitivityTo } from "./sensitivity.js";

/** Assembles the exact Jacobian: the rows of each derived field in turn, then those of the equations. */
export class EquationSystem implements CompiledSystem {
  readonly columns: FieldLayout;
  private rowLayout: FieldLayout;
  private layout?: MatrixLayout;
  private readonly store: RowStore;
  private readonly solutionFields: ReadonlySet<Field>;
  /** Only those that carry a derivative to some equation. */
  private readonly deriveds: readonly FormulaRows[];
  private readonly equations: readonly FormulaRows[];

  constructor(
    private readonly workshop: Workshop,
    definition: SystemDefinition,
  ) {
    this.columns = new FieldLayout(definition.unknowns);
    this.rowLayout = new FieldLayout(definition.equations.map(({ target }) => target));
    this.store = new RowStore(this.rowLayout.size);
    const targets = [...definition.deriveds, ...definition.equations].map(({ target }) => target);
    this.solutionFields = new Set([...definition.unknowns, ...targets]);

    const sources = new Map<Field, DerivativeSource>(
      definition.unknowns.map((field, f) => [field, { numbering: () => this.columns.numberings[f] }]),
    );
    const register = (formula: Formula, place: RowPlace): FormulaRows => {
      const sensitivity = sensitivityTo(sources);
      const rows = new FormulaRows(workshop, formula, place, sensitivity, this.columns.size);
      if (sensitivity.varies(formula.term)) sources.set(formula.target, rows);
      return rows;
    };
    const deriveds = definition.deriveds.map((formula) => register(formula, ownStore(formula)));
    this.equations = definition.equations.map((formula, f) =>
      register(formula, { rows: this.store, numbering: () => this.rowLayout.numberings[f], shared: true }),
    );
    const needed = new Set(this.equations);
    for (const rows of needed) for (const input of rows.inputs) needed.add(input);
    this.deriveds = deriveds.filter((rows) => needed.has(rows));
    if (workshop.exchange) {
      limitToHalo(workshop, workshop.exchange.partition, [...this.deriveds, ...this.equations], this.equations);
    }
  }

  get rows(): FieldLayout {
    if (!this.rowLayout.isCurrent()) {
      this.rowLayout = new FieldLayout(this.rowLayout.fields);
      this.layout = undefined;
      this.store.reset(this.rowLayout.size);
      for (const equation of this.equations) equation.invalidate();
    }
    return this.rowLayout;
  }

  get linear(): boolean {
    return [...this.deriveds, ...this.equations].every(({ dependencies: { fields, regions, volatile } }) => {
      const readsSolution = [...fields].some((field) => this.solutionFields.has(field));
      return !volatile && !readsSolution && ![...regions].some((region) => region.storage);
    });
  }

  get entryCount(): number {
    return this.store.arrays.column.length;
  }

  assemble(held: ReadonlySet<Formula> = new Set()): Jacobian {
    const { rows, store, workshop } = this;
    return workshop.clock.time("assembly", () => {
      for (const derived of this.deriveds) fill(derived.rows, [derived], held);
      fill(store, this.equations, held);
      this.layout ??= matrixLayout(workshop.mesh, rows, this.columns);
      const { rowStart, column, value } = store.arrays;
      return { matrix: { size: rows.size, rowStart, column, value }, version: store.version, layout: this.layout };
    });
  }

  findNonFiniteDerivative(): ReturnType<CompiledSystem["findNonFiniteDerivative"]> {
    const partition = this.workshop.exchange?.partition;
    const formulas = [...this.deriveds, ...this.equations];
    const index = formulas.findIndex((rows) => rows.findNonFinite() >= 0);
    const own = index < 0 ? undefined : ([index, formulas[index].findNonFinite()] as const);
    const first = partition ? leastPair(partition, own) : own;
    return first && { formula: formulas[first[0]].formula, element: first[1] };
  }
}

/** Updates the formulas that share a store, again and again until all their rows fit. */
function fill(store: RowStore, formulas: readonly FormulaRows[], held: ReadonlySet<Formula>): void {
  for (;;) {
    for (const rows of formulas) rows.update(held.has(rows.formula));
    if (!store.grow()) return;
    for (const rows of formulas) rows.invalidate();
  }
}

function ownStore({ target: { region } }: Formula): RowPlace {
  const storage = region?.storage ?? region;
  let numbering: Numbering | undefined;
  return {
    rows: new RowStore(memberCount(storage)),
    numbering() {
      numbering ??= numberMembers(storage, 0);
      return numbering;
    },
    shared: false,
  };
}
