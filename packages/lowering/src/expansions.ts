import type { MeshTerm } from "@arbalest/compiler";
import type { VariableDefinition } from "@arbalest/input";
import { compareTurns } from "./variable-table.js";

/** The choices between reading and expanding that went into a term. A formula that makes the same can reuse it. */
export class Assumptions {
  /** False once an extension has taken part, since it may do something else for each formula. */
  shareable = true;
  private lastRead?: VariableDefinition;
  private firstExpanded?: VariableDefinition;

  read(variable?: VariableDefinition): void {
    if (variable && (!this.lastRead || compareTurns(variable, this.lastRead) > 0)) this.lastRead = variable;
  }

  expanded(variable?: VariableDefinition): void {
    if (variable && (!this.firstExpanded || compareTurns(variable, this.firstExpanded) < 0)) {
      this.firstExpanded = variable;
    }
  }

  include(other: Assumptions): void {
    this.read(other.lastRead);
    this.expanded(other.firstExpanded);
    this.shareable &&= other.shareable;
  }

  /** A formula reads all variables up to some turn, and expands the rest, so the two nearest that turn decide. */
  holdFor(isDue: (variable: VariableDefinition) => boolean): boolean {
    return (!this.lastRead || isDue(this.lastRead)) && (!this.firstExpanded || !isDue(this.firstExpanded));
  }
}

export interface Expansion {
  readonly term: MeshTerm;
  readonly assumptions: Assumptions;
}

/** What the formulas of a model share, so that work is not repeated. */
export class SharedWork {
  readonly expansions = new Map<VariableDefinition, Expansion>();
  /** The helpers of earlier deriveds and equations, which later ones can read too. */
  readonly storedForNewton = new Map<string, MeshTerm>();
}
