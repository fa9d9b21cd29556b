import type { Span } from "@arbalest/diagnostics";

interface OperatorRules {
  /** What stands between the brackets. */
  readonly takes: "nothing" | "numbers" | "one name" | "names" | "signed names";
  /** How many numbers it needs, and the defaults of any that may follow. */
  readonly numbers?: { readonly needed: number; readonly optional?: readonly number[] };
  /** Whether glue partners are added unless an option says otherwise; absent if the option is not allowed. */
  readonly glueFace?: boolean;
  readonly example: string;
}

const adjacency = (name: string): OperatorRules => ({ takes: "one name", glueFace: true, example: `${name}(<a>)` });

const rules = {
  at: { takes: "numbers", numbers: { needed: 3 }, example: "at(x,y,z)" },
  withinbox: { takes: "numbers", numbers: { needed: 6 }, glueFace: false, example: "withinbox(x0,y0,z0,x1,y1,z1)" },
  normal: {
    takes: "numbers",
    numbers: { needed: 3, optional: [1e-3] },
    glueFace: false,
    example: "normal(x,y,z,tolerance)",
  },
  compound: { takes: "signed names", glueFace: false, example: "compound(<a>+<b>-<c>)" },
  common: { takes: "names", glueFace: false, example: "common(<a>,<b>)" },
  all: { takes: "nothing", example: "all" },
  none: { takes: "nothing", example: "none" },
  gmsh: { takes: "nothing", example: "gmsh" },
  expand: { takes: "one name", example: "expand[maxseparation=2,faceseparation](<a>)" },
  variable: { takes: "one name", glueFace: false, example: "variable(<v>)" },
  associatedwith: adjacency("associatedwith"),
  boundaryof: adjacency("boundaryof"),
  domainof: adjacency("domainof"),
  surrounds: adjacency("surrounds"),
} satisfies Record<string, OperatorRules>;

export type Operator = keyof typeof rules;

export const operators: Readonly<Record<Operator, OperatorRules>> = rules;

/** A region or variable named in a location. */
export interface Operand {
  readonly name: string;
  readonly span?: Span;
  /** True after a minus sign. */
  readonly removes?: boolean;
}

export interface LocationOptions {
  /** Absent unless an option was given. */
  readonly glueFace?: boolean;
  /** How many layers `expand` adds, and whether across faces only. */
  readonly layers: number;
  readonly acrossFaces: boolean;
}

/** A location string, taken apart. */
export interface Location extends LocationOptions {
  readonly operator: Operator;
  readonly numbers: readonly number[];
  readonly operands: readonly Operand[];
  /** The region after PART OF. */
  readonly parent?: Operand;
  readonly span: Span;
}
