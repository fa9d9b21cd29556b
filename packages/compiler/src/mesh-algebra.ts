import type { Problem, Span } from "@arbalest/diagnostics";
import { Algebra } from "@arbalest/expression";
import type { Centring } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import type { Field } from "./field.js";
import type { MapSource, Routine, StencilSource, TableSource } from "./mesh-data.js";
import { type Needs, needsOf } from "./needs.js";
import type { EntryColumn, MeshTerm, Primitive, PrimitiveBody, PrimitiveOf, Range } from "./primitive.js";
import { childrenOf, postOrder } from "./traversal.js";

/** A sub-expression as the user wrote it. */
export interface Origin {
  readonly text: string;
  readonly span: Span;
}

/** Builds terms on a mesh: arithmetic, and the primitives that all operators lower to. */
export class MeshAlgebra extends Algebra<Primitive> {
  /** The binder of `weightedSum`: its body may read `entry(MeshAlgebra.weighted, …)`. */
  static readonly weighted = "weighted";

  private readonly origins = new Map<MeshTerm, Origin>();
  private readonly identities = new Map<object, number>();
  private randomCount = 0;

  read(field: Field): MeshTerm {
    return this.primitive({ kind: "read", field }, field.id);
  }

  table(table: TableSource): MeshTerm {
    return this.primitive({ kind: "table", table }, table.key, table.stride ?? 1, table.offset ?? 0);
  }

  element(centring: Centring): MeshTerm {
    return this.primitive({ kind: "element", centring }, centring);
  }

  member(region: Region): MeshTerm {
    return this.primitive({ kind: "member", region }, this.identity(region));
  }

  isAt(map: MapSource): MeshTerm {
    return this.primitive({ kind: "isAt", map }, map.key);
  }

  random(): MeshTerm {
    return this.primitive({ kind: "random" }, this.randomCount++);
  }

  move(map: MapSource, body: MeshTerm): MeshTerm {
    if (!map.unmapped && !needsOf(body).slots.has(map.to)) return body;
    return this.primitive({ kind: "move", map, body }, map.key, body.id);
  }

  loop(loop: Omit<PrimitiveOf<"loop">, "kind" | "key">): MeshTerm {
    const { reduction, range, binder, start, body } = loop;
    if ((reduction === "sum" && body === this.zero) || (reduction === "product" && body === this.one)) return start;
    return this.primitive({ ...loop, kind: "loop" }, reduction, this.rangeKey(range), binder, start.id, body.id);
  }

  /** Σ weight · body over a stencil. */
  weightedSum(stencil: StencilSource, body: MeshTerm): MeshTerm {
    return this.loop({
      reduction: "sum",
      range: { kind: "stencil", stencil },
      binder: MeshAlgebra.weighted,
      start: this.zero,
      body: this.multiply(this.entry(MeshAlgebra.weighted, "weight"), body),
    });
  }

  entry(binder: string, column: EntryColumn): MeshTerm {
    return this.primitive({ kind: "entry", binder, column }, binder, column);
  }

  centre(binder: string, depth: number, body: MeshTerm): MeshTerm {
    return this.primitive({ kind: "centre", binder, depth, body }, binder, depth, body.id);
  }

  frozen(body: MeshTerm): MeshTerm {
    return body.kind === "number" ? body : this.primitive({ kind: "frozen", body }, body.id);
  }

  fail(problem: Problem): MeshTerm {
    return this.primitive({ kind: "fail", problem }, this.identity(problem));
  }

  routine(routine: Routine, args: readonly MeshTerm[], members?: PrimitiveOf<"routine">["members"]): MeshTerm {
    const perMember = members ? [stencilKey(members.stencil), ...members.args.map((arg) => arg.id)] : [];
    const body = { kind: "routine", routine, args, members } as const;
    return this.primitive(body, routine.key, ...args.map((arg) => arg.id), ...perMember);
  }

  /** Rebuilds a term from the leaves up, inside its primitives too. `change` sees each part once its own are rebuilt. */
  rewrite(root: MeshTerm, change: (term: MeshTerm) => MeshTerm): MeshTerm {
    const rebuilt = new Map<MeshTerm, MeshTerm>();
    for (const term of postOrder(root)) {
      const old = childrenOf(term);
      const children = old.map((child) => rebuilt.get(child) as MeshTerm);
      const unchanged = children.every((child, k) => child === old[k]);
      rebuilt.set(term, change(unchanged ? term : this.withChildren(term, children)));
    }
    return rebuilt.get(root) as MeshTerm;
  }

  needs(term: MeshTerm): Needs {
    return needsOf(term);
  }

  /** Records where a term was written, for messages. The first note stands. */
  note(term: MeshTerm, text: string, span: Span): MeshTerm {
    if (!this.origins.has(term)) this.origins.set(term, { text, span });
    return term;
  }

  originOf(term: MeshTerm): Origin | undefined {
    return this.origins.get(term);
  }

  private withChildren(term: MeshTerm, children: readonly MeshTerm[]): MeshTerm {
    if (term.kind !== "atom") return this.withOperands(term, children);
    const { atom } = term;
    if (atom.kind === "move") return this.move(atom.map, children[0]);
    if (atom.kind === "centre") return this.centre(atom.binder, atom.depth, children[0]);
    if (atom.kind === "frozen") return this.frozen(children[0]);
    if (atom.kind === "routine") {
      const members = atom.members && { ...atom.members, args: children.slice(atom.args.length) };
      return this.routine(atom.routine, children.slice(0, atom.args.length), members);
    }
    if (atom.kind !== "loop") return term;
    const [start, body, gate] = children;
    return this.loop({
      ...atom,
      start,
      body,
      range: atom.range.kind === "walk" ? { ...atom.range, gate } : atom.range,
    });
  }

  private primitive(body: PrimitiveBody, ...parts: readonly (string | number)[]): MeshTerm {
    return this.atom({ ...body, key: JSON.stringify([body.kind, ...parts]) });
  }

  private rangeKey(range: Range): string {
    if (range.kind === "region") return `region ${this.identity(range.region)}`;
    return range.kind === "stencil" ? stencilKey(range.stencil) : `walk ${range.walk.key} ${range.gate?.id}`;
  }

  private identity(thing: object): number {
    const known = this.identities.get(thing) ?? this.identities.size;
    this.identities.set(thing, known);
    return known;
  }
}

export function stencilKey({ family, variant }: StencilSource): string {
  return `stencil ${family.key} ${variant}`;
}
