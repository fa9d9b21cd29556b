import type { Problem } from "@arbalest/diagnostics";
import { type Centring, describeElement, type Mesh } from "@arbalest/mesh";
import type { Field } from "../field.js";
import type { Formula } from "../primitive.js";

/** A place where generated code can stop. It reports an element of this centring, if it has one. */
export type StopSite = { readonly centring?: Centring } & (
  | { readonly kind: "outside"; readonly field: Field }
  | { readonly kind: "problem"; readonly problem: Problem }
  | { readonly kind: "trace"; describe(values: readonly number[]): Problem }
);

/** Where generated code stopped. It knows its stop sites only by number. */
export interface StopPlace {
  readonly site: number;
  readonly element: number;
  readonly values: readonly number[];
}

export class Stop extends Error {
  constructor(readonly place: StopPlace) {
    super("generated code stopped");
  }
}

export function describeStop(stop: StopPlace, site: StopSite, formula: Formula, mesh: Mesh): Problem {
  const place = site.centring ? ` at ${describeElement(mesh, site.centring, stop.element)}` : "";
  if (site.kind === "outside") {
    const { name, region } = site.field;
    return {
      code: "run/outside-region",
      span: formula.span,
      message: `${formula.target.name} reads ${name}${place}, but that is defined only on ${(region?.storage ?? region)?.name}`,
      help: `define ${name} on a larger region, or guard the read with an if`,
    };
  }
  const problem = site.kind === "trace" ? site.describe(stop.values) : site.problem;
  return {
    ...problem,
    span: problem.span ?? formula.span,
    notes: [`while evaluating ${formula.target.name}${place}`, ...(problem.notes ?? [])],
  };
}
