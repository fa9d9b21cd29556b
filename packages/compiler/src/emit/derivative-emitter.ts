import type { Field } from "../field.js";
import type { Numbering } from "../jacobian/numbering.js";
import type { RowStore } from "../jacobian/row-store.js";
import type { MeshAlgebra } from "../mesh-algebra.js";
import type { MeshTerm, Primitive, PrimitiveOf } from "../primitive.js";
import { postOrder } from "../traversal.js";
import { plainKernel } from "./plain-kernel.js";
import { openRange, stencilArguments } from "./range-emitter.js";
import type { Scope } from "./scope.js";
import type { ValueEmitter } from "./value-emitter.js";

/** Where a field's derivative comes from: it is an unknown with columns of its own, or it has stored rows. */
export interface DerivativeSource {
  readonly numbering: () => Numbering;
  readonly rows?: RowStore;
}

/** What the derivative is taken with respect to. */
export interface Sensitivity {
  sourceOf(field: Field): DerivativeSource | undefined;
  /** True if the term depends on an unknown. */
  varies(term: MeshTerm): boolean;
}

/**
 * Writes the JavaScript that adds a term's derivative to the row being assembled. Symbolic partial derivatives are
 * pushed down through moves and loops as a weight, until they reach an unknown or the stored row of a derived field.
 */
export class DerivativeEmitter {
  constructor(
    private readonly values: ValueEmitter,
    private readonly algebra: MeshAlgebra,
    private readonly sensitivity: Sensitivity,
  ) {}

  /** Adds weight · ∂term/∂unknowns to the row. */
  push(term: MeshTerm, weight: string, scope: Scope): void {
    if (!this.sensitivity.varies(term)) return;
    for (const [leaf, slope] of this.slopes(term)) {
      const leafWeight = this.scale(weight, this.values.value(slope, scope));
      if (leaf.kind === "atom") this.pushPrimitive(leaf.atom, leafWeight, scope);
      else this.pushBranches(leaf, leafWeight, scope);
    }
  }

  /** The JavaScript for the row or column that a source has at an element. */
  number(source: DerivativeSource, element: string): string {
    const { code } = this.values;
    if (source.numbering().table) return `${code.bind(source, "number", () => source.numbering().table)}[${element}]`;
    return `${code.bind(source, "offset", () => source.numbering().offset)} + ${element}`;
  }

  /** ∂root/∂leaf for each primitive or branch point that varies, by one reverse sweep over the arithmetic. */
  private slopes(root: MeshTerm): Map<MeshTerm, MeshTerm> {
    const { algebra, sensitivity } = this;
    const varyingOperands = (term: MeshTerm) => (branches(term) ? [] : term.operands.filter(sensitivity.varies));
    const slopes = new Map([[root, algebra.one]]);
    for (const term of postOrder(root, varyingOperands).reverse()) {
      if (term.kind === "atom" || branches(term)) continue;
      const slope = slopes.get(term) ?? algebra.zero;
      slopes.delete(term);
      for (const [k, operand] of term.operands.entries()) {
        if (!sensitivity.varies(operand)) continue;
        const share = algebra.multiply(slope, algebra.partial(term, k));
        slopes.set(operand, algebra.add(slopes.get(operand) ?? algebra.zero, share));
      }
    }
    return new Map([...slopes].filter(([, slope]) => slope !== algebra.zero));
  }

  /** Only the branch taken is differentiated: the other may not be defined here. */
  private pushBranches(term: MeshTerm, weight: string, scope: Scope): void {
    const { code } = this.values;
    const [condition, then, otherwise] =
      term.kind === "choice" ? term.operands : [this.algebra.partial(term, 0), ...term.operands];
    const pushBranch = (branch: MeshTerm) => () => this.push(branch, weight, scope);
    code.branch(`${this.values.value(condition, scope)} > 0`, pushBranch(then), pushBranch(otherwise));
  }

  private pushPrimitive(atom: Primitive, weight: string, scope: Scope): void {
    if (atom.kind === "read") this.pushField(atom.field, weight, scope);
    else if (atom.kind === "move" || atom.kind === "centre")
      this.push(atom.body, weight, this.values.enter(atom, scope));
    else if (atom.kind !== "loop") throw new Error(`a ${atom.kind} has no derivative`);
    else if (atom.reduction === "sum") this.pushSum(atom, weight, scope);
    else if (atom.reduction === "product") this.pushProduct(atom, weight, scope);
    else this.pushExtremum(atom, weight, scope);
  }

  private pushField(field: Field, weight: string, scope: Scope): void {
    const { code } = this.values;
    const source = this.sensitivity.sourceOf(field) as DerivativeSource;
    const number = this.number(source, this.values.storedElement(field, scope));
    const { rows } = source;
    if (rows) code.line(`row.addRow(${code.bind(rows, "rows", () => rows.arrays)}, ${number}, ${weight});`);
    else code.line(`row.add(${number}, ${weight});`);
    if (rows) code.charge(typicalRowCost);
  }

  private pushSum(loop: PrimitiveOf<"loop">, weight: string, scope: Scope): void {
    this.push(loop.start, weight, scope);
    if (!this.sensitivity.varies(loop.body)) return;
    const plain = plainKernel(loop);
    const source = plain && this.sensitivity.sourceOf(plain.field);
    if (plain && source && !source.rows && !source.numbering().table) {
      const stencil = stencilArguments(this.values, plain.stencil, scope);
      this.values.code.line(`row.addStencil(${stencil}, ${this.number(source, "0")}, ${weight});`);
      return;
    }
    openRange(this.values, loop.range, loop.binder, scope).loop((member) => this.push(loop.body, weight, member));
  }

  /** Each factor's weight is the product of the others. Zeros are counted apart, so that none is divided by. */
  private pushProduct(loop: PrimitiveOf<"loop">, weight: string, scope: Scope): void {
    const { values } = this;
    const { code } = values;
    const [nonzero, zeros] = [code.variable("nonzero", "1"), code.variable("zeros", "0")];
    const count = (factor: string) => code.line(`if (${factor} === 0) ${zeros}++; else ${nonzero} *= ${factor};`);
    const pushFactor = (factor: MeshTerm, at: Scope) => {
      const value = values.value(factor, at);
      const others = `${value} === 0 ? (${zeros} === 1 ? ${nonzero} : 0) : ${zeros} === 0 ? ${nonzero} / ${value} : 0`;
      this.push(factor, this.scale(weight, code.constant("others", others)), at);
    };
    const range = openRange(values, loop.range, loop.binder, scope);
    count(values.value(loop.start, scope));
    range.loop((member) => count(values.value(loop.body, member)));
    pushFactor(loop.start, scope);
    range.loop((member) => pushFactor(loop.body, member));
  }

  private pushExtremum(loop: PrimitiveOf<"loop">, weight: string, scope: Scope): void {
    const { code } = this.values;
    const { winner, range } = this.values.extremum(loop, scope);
    code.branch(
      `${winner} >= 0`,
      () => this.push(loop.body, weight, range.enter(winner)),
      () => this.push(loop.start, weight, scope),
    );
  }

  private scale(weight: string, factor: string): string {
    if (weight === "1" || factor === "1") return weight === "1" ? factor : weight;
    return this.values.code.constant("w", `${weight} * ${factor}`);
  }
}

/** A guess at the statements that adding a stored row takes. */
const typicalRowCost = 100;

function branches(term: MeshTerm): boolean {
  return term.kind === "choice" || (term.kind === "call" && (term.name === "max" || term.name === "min"));
}
