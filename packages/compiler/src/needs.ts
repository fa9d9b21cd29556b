import type { Centring } from "@arbalest/mesh";
import type { MeshTerm, Primitive, Range } from "./primitive.js";
import { childrenOf, memoise } from "./traversal.js";

/** What a term reads from the place where it stands. */
export interface Needs {
  readonly slots: ReadonlySet<Centring>;
  /** For each binder, how many enclosing loops must have it. */
  readonly binders: ReadonlyMap<string, number>;
  /** It gives another value at every use. */
  readonly random: boolean;
  /** It may stop the run or take long, so it must not be evaluated before it is reached. */
  readonly lazy: boolean;
}

const nothing: Needs = { slots: new Set(), binders: new Map(), random: false, lazy: false };

export const needsOf: (term: MeshTerm) => Needs = memoise((term, of) =>
  term.kind === "atom" ? primitiveNeeds(term.atom, of) : childrenOf(term).map(of).reduce(union, nothing),
);

/** True if the term has one value wherever it stands. */
export function isClosed({ slots, binders, random }: Needs): boolean {
  return slots.size === 0 && binders.size === 0 && !random;
}

export function visitedCentring(range: Range): Centring {
  return range.kind === "region" ? range.region.centring : range.kind === "stencil" ? range.stencil.to : "cell";
}

function primitiveNeeds(atom: Primitive, of: (term: MeshTerm) => Needs): Needs {
  switch (atom.kind) {
    case "read":
      return slot(atom.field.centring);
    case "table":
      return slot(atom.table.centring);
    case "element":
      return slot(atom.centring);
    case "member":
      return slot(atom.region.centring);
    case "isAt":
      return union(slot(atom.map.from), slot(atom.map.to));
    case "random":
      return { ...nothing, random: true };
    case "move":
      return union(slot(atom.map.from), without(of(atom.body), atom.map.to));
    case "loop": {
      const body = leaveLoop(without(of(atom.body), visitedCentring(atom.range)), atom.binder);
      return { ...[of(atom.start), rangeNeeds(atom.range, of), body].reduce(union), lazy: true };
    }
    case "entry":
      return { ...nothing, binders: new Map([[atom.binder, 1]]) };
    case "centre":
      return union({ ...nothing, binders: new Map([[atom.binder, atom.depth]]) }, without(of(atom.body), "cell"));
    case "frozen":
      return of(atom.body);
    case "fail":
      return { ...nothing, lazy: true };
    case "routine": {
      const { routine, args, members } = atom;
      const perMember = members
        ? [slot(members.stencil.from), ...members.args.map((arg) => without(of(arg), members.stencil.to))]
        : [];
      return { ...[slot(routine.centring), ...args.map(of), ...perMember].reduce(union), lazy: true };
    }
  }
}

function rangeNeeds(range: Range, of: (term: MeshTerm) => Needs): Needs {
  if (range.kind === "region") return nothing;
  if (range.kind === "stencil") return slot(range.stencil.from);
  return union(slot("cell"), range.gate ? without(of(range.gate), "face") : nothing);
}

function slot(centring: Centring | "none"): Needs {
  return centring === "none" ? nothing : { ...nothing, slots: new Set([centring]) };
}

function without(needs: Needs, centring: Centring): Needs {
  return { ...needs, slots: new Set([...needs.slots].filter((other) => other !== centring)) };
}

function leaveLoop(needs: Needs, binder: string): Needs {
  const binders = new Map(needs.binders);
  const depth = binders.get(binder) ?? 0;
  if (depth > 1) binders.set(binder, depth - 1);
  else binders.delete(binder);
  return { ...needs, binders };
}

function union(a: Needs, b: Needs): Needs {
  if (a === nothing || a === b) return b;
  if (b === nothing) return a;
  const binders = new Map(a.binders);
  for (const [binder, depth] of b.binders) binders.set(binder, Math.max(depth, binders.get(binder) ?? 0));
  return { slots: new Set([...a.slots, ...b.slots]), binders, random: a.random || b.random, lazy: a.lazy || b.lazy };
}
