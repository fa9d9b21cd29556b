import type { Problem, Span } from "@arbalest/diagnostics";
import type { Term } from "@arbalest/expression";
import type { Centring } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import type { Field } from "./field.js";
import type { MapSource, Routine, StencilSource, TableSource, WalkSource } from "./mesh-data.js";

/** A formula on a mesh. It is evaluated with three slots: a current cell, a current face and a current node. */
export type MeshTerm = Term<Primitive>;

/** What a loop visits. It sets only the slot of the centring visited. */
export type Range =
  | { readonly kind: "region"; readonly region: Region }
  | { readonly kind: "stencil"; readonly stencil: StencilSource }
  /** `gate` is evaluated at the face being crossed and the cell being left. */
  | { readonly kind: "walk"; readonly walk: WalkSource; readonly gate?: MeshTerm };

export type Reduction = "sum" | "product" | "max" | "min";

/**
 * What is known about the member that a loop is visiting. `position` counts members from 0, `element` is the member's
 * number from 0, `sign` is −1 for an image mirrored in that direction and otherwise 1, and `level` belongs to walks.
 */
export type EntryColumn = "weight" | "position" | "element" | "level" | `offset${1 | 2 | 3}` | `sign${1 | 2 | 3}`;

/** All operators lower to these. */
export type PrimitiveBody =
  /** A field's value at the slot of its centring. */
  | { readonly kind: "read"; readonly field: Field }
  | { readonly kind: "table"; readonly table: TableSource }
  /** The number, from 0, of the element in a slot. */
  | { readonly kind: "element"; readonly centring: Centring }
  /** 1 if the current element is in the region, else 0. */
  | { readonly kind: "member"; readonly region: Region }
  /** 1 if moving along the map would lead to the element that is already current, else 0. */
  | { readonly kind: "isAt"; readonly map: MapSource }
  /** Uniform on [0, 1), drawn anew at each use. */
  | { readonly kind: "random" }
  /** The body, with the slot `map.to` set from the slot `map.from`. */
  | { readonly kind: "move"; readonly map: MapSource; readonly body: MeshTerm }
  /** `start`, evaluated outside the loop, combined with the body at each member. `entry` finds a loop by `binder`. */
  | {
      readonly kind: "loop";
      readonly reduction: Reduction;
      readonly range: Range;
      readonly binder: string;
      readonly start: MeshTerm;
      readonly body: MeshTerm;
    }
  /** A fact about the member of the nearest enclosing loop that has this binder. */
  | { readonly kind: "entry"; readonly binder: string; readonly column: EntryColumn }
  /** The body, at the cell from which the `depth`-th enclosing loop with this binder started; 1 is the innermost. */
  | { readonly kind: "centre"; readonly binder: string; readonly depth: number; readonly body: MeshTerm }
  /** The body's value, with no derivative. */
  | { readonly kind: "frozen"; readonly body: MeshTerm }
  /** Stops the run if it is reached. */
  | { readonly kind: "fail"; readonly problem: Problem }
  | {
      readonly kind: "routine";
      readonly routine: Routine;
      readonly args: readonly MeshTerm[];
      readonly members?: { readonly stencil: StencilSource; readonly args: readonly MeshTerm[] };
    };

export type Primitive = PrimitiveBody & { readonly key: string };

export type PrimitiveOf<Kind extends Primitive["kind"]> = Extract<Primitive, { readonly kind: Kind }>;

/** How to compute a field: the term is evaluated at each element of the field's region. */
export interface Formula {
  readonly target: Field;
  readonly term: MeshTerm;
  /** The statement that it came from, for messages. */
  readonly span?: Span;
}
