import { scalarFunction } from "@arbalest/expression";
import type { Region } from "@arbalest/regions";
import { contains } from "../element-set.js";
import type { Field } from "../field.js";
import type { MapSource } from "../mesh-data.js";
import { type MeshDataCache, remember } from "../mesh-data-cache.js";
import { isClosed, needsOf } from "../needs.js";
import type { MeshTerm, Primitive, PrimitiveOf } from "../primitive.js";
import type { StopSite } from "../run/stop-site.js";
import { postOrder } from "../traversal.js";
import { arithmetic, literal } from "./arithmetic.js";
import { CodeWriter } from "./code-writer.js";
import { plainKernel } from "./plain-kernel.js";
import { type OpenRange, openRange, stencilArguments } from "./range-emitter.js";
import { emptyScope, frameOf, type Scope, scopeKey, slotOf, withSlot } from "./scope.js";

/** What the written code reads, besides the geometry. */
export interface Dependencies {
  readonly fields: Set<Field>;
  readonly regions: Set<Region>;
  /** Its result can change although none of these has. */
  volatile: boolean;
}

/** Writes the JavaScript that evaluates terms. Names and text from the user never reach it: only numbers do. */
export class ValueEmitter {
  readonly code = new CodeWriter();
  readonly dependencies: Dependencies = { fields: new Set(), regions: new Set(), volatile: false };
  /** The places where the code can stop a run. */
  readonly stopSites: StopSite[] = [];
  /** What is the same at every element is then written ahead of any branch, and plain kernels are called. */
  protected readonly takesShortcuts: boolean = true;
  private readonly memberKeys = new Map<Region, object>();

  constructor(readonly meshData: MeshDataCache) {}

  /** Writes whatever is needed to have the term's value here, and returns its JavaScript name. */
  value(term: MeshTerm, scope: Scope): string {
    if (term.kind === "number") return literal(term.value);
    if (needsOf(term).random) return this.write(term, scope);
    const known = this.code.recall(valueKey(term, scope));
    if (known !== undefined) return known;
    // Operands are written first, in a loop, so that a sum of thousands of terms does not overflow the stack.
    const unwritten = (parent: MeshTerm) =>
      parent.kind === "choice" ? [] : parent.operands.filter((operand) => !this.isWritten(operand, scope));
    let name = "";
    for (const step of postOrder(term, unwritten)) name = this.writeShared(step, scope);
    return name;
  }

  /** The scope inside a `move` or `centre`. */
  enter(atom: PrimitiveOf<"move" | "centre">, scope: Scope): Scope {
    if (atom.kind === "centre") {
      const { startCell } = frameOf(scope, atom.binder, atom.depth);
      if (!startCell) throw new Error("a term returns to the start cell of a loop that has none");
      return withSlot(scope, "cell", startCell);
    }
    const { map } = atom;
    const from = slotOf(scope, map.from).name;
    const name = this.code.once(`move ${map.key} ${from}`, () => {
      const to = this.code.constant(map.to, `${this.bindMap(map)}[${from}]`);
      if (map.unmapped) this.stopIf(`${to} < 0`, { kind: "problem", problem: map.unmapped, centring: map.from }, from);
      return to;
    });
    return withSlot(scope, map.to, { name });
  }

  /** Stops the run unless the field is stored at the current element. Returns that element's name. */
  storedElement(field: Field, scope: Scope): string {
    if (!field.region) return "0";
    const storage = field.region.storage ?? field.region;
    const { name, within } = slotOf(scope, storage.centring);
    const everywhere = storage.members.length === storage.mask.length;
    if (everywhere || (within && contains(storage.mask, (within.storage ?? within).mask))) return name;
    const mask = this.code.bind(storage.mask, "mask", () => storage.mask);
    return this.code.once(`stored ${mask} ${name}`, () => {
      this.stopIf(`${mask}[${name}] === 0`, { kind: "outside", field, centring: storage.centring }, name);
      return name;
    });
  }

  bindMembers(region: Region): string {
    this.dependencies.regions.add(region);
    const key = remember(this.memberKeys, region, () => ({}));
    return this.code.bind(key, "members", () => region.members);
  }

  /** Writes a search for the greatest or least member. `winner` is the counter there, or −1 if `start` stands. */
  extremum(loop: PrimitiveOf<"loop">, scope: Scope): { best: string; winner: string; range: OpenRange } {
    const { code } = this;
    const best = code.variable("best", this.value(loop.start, scope));
    const winner = code.variable("winner", "-1");
    const range = openRange(this, loop.range, loop.binder, scope);
    range.loop((member, counter) => {
      const value = this.value(loop.body, member);
      const better = `${value} ${loop.reduction === "max" ? ">" : "<"} ${best}`;
      code.line(`if (${better}) { ${best} = ${value}; ${winner} = ${counter}; }`);
    });
    return { best, winner, range };
  }

  stopIf(condition: string, site: StopSite, element: string, values: readonly string[] = []): void {
    const siteNumber = this.stopSites.push(site) - 1;
    this.code.line(`if (${condition}) runtime.stop(${[siteNumber, element, ...values].join(", ")});`);
  }

  /** Writes one step, whose operands are looked up or written by `value`. */
  protected write(term: MeshTerm, scope: Scope): string {
    if (term.kind === "number") return literal(term.value);
    if (term.kind === "atom") return this.writePrimitive(term.atom, scope);
    if (term.kind === "choice") return this.writeChoice(term.operands, scope);
    const names = term.operands.map((operand) => this.value(operand, scope));
    if (term.kind !== "call") return this.code.constant("v", arithmetic(term.kind, term.operands, names));
    return this.code.constant("v", `${this.functionName(term.name)}(${names.join(", ")})`);
  }

  private isWritten(term: MeshTerm, scope: Scope): boolean {
    return term.kind === "number" || this.code.recall(valueKey(term, scope)) !== undefined;
  }

  /** Writes a step where it can serve the most later uses. */
  private writeShared(term: MeshTerm, scope: Scope): string {
    const { code } = this;
    const needs = needsOf(term);
    const key = valueKey(term, scope);
    if (!isClosed(needs) || !this.takesShortcuts) return code.once(key, () => this.write(term, scope));
    if (!needs.lazy) return code.atEntry(() => code.once(key, () => this.write(term, emptyScope)));
    const repeated = term.kind === "atom" && term.atom.kind === "loop" && Object.keys(scope.slots).length > 0;
    return code.once(key, () => (repeated ? this.writeOncePerRun(term) : this.write(term, scope)));
  }

  /** A sum over a whole region inside a loop over elements: evaluated when first reached, then remembered. */
  private writeOncePerRun(term: MeshTerm): string {
    const { code } = this;
    const helper = code.helper(`total ${term.id}`, "total", (name) => [
      `let ${name}Run = -1, ${name}Value = 0;`,
      `function ${name}(run) {`,
      `  if (${name}Run === run) return ${name}Value;`,
      ...code.functionBody(() => code.line(`${name}Value = ${this.write(term, emptyScope)};`)),
      `  ${name}Run = run;`,
      `  return ${name}Value;`,
      "}",
    ]);
    return code.constant("v", `${helper}(run)`);
  }

  private writeChoice([condition, then, otherwise]: readonly MeshTerm[], scope: Scope): string {
    const { code } = this;
    const test = `${this.value(condition, scope)} > 0`;
    if (this.isWritten(then, scope) && this.isWritten(otherwise, scope)) {
      return code.constant("v", `${test} ? ${this.value(then, scope)} : ${this.value(otherwise, scope)}`);
    }
    const chosen = code.variable("chosen", "0");
    const choose = (branch: MeshTerm) => () => code.line(`${chosen} = ${this.value(branch, scope)};`);
    code.branch(test, choose(then), choose(otherwise));
    return chosen;
  }

  private writePrimitive(atom: Primitive, scope: Scope): string {
    const { code } = this;
    switch (atom.kind) {
      case "read":
        return code.constant("v", `${this.bindValues(atom.field)}[${this.storedElement(atom.field, scope)}]`);
      case "table": {
        const { key, centring, stride = 1, offset = 0 } = atom.table;
        const table = code.bind(`table ${key}`, "table", () => this.meshData.table(atom.table));
        const element = slotOf(scope, centring).name;
        return code.constant(
          "v",
          `${table}[${stride === 1 ? "" : `${stride} * `}${element}${offset ? ` + ${offset}` : ""}]`,
        );
      }
      case "element":
        return slotOf(scope, atom.centring).name;
      case "member": {
        const { mask, centring } = atom.region;
        this.dependencies.regions.add(atom.region);
        return code.constant("v", `${code.bind(mask, "mask", () => mask)}[${slotOf(scope, centring).name}]`);
      }
      case "isAt": {
        const [from, to] = [slotOf(scope, atom.map.from).name, slotOf(scope, atom.map.to).name];
        return code.constant("v", `${this.bindMap(atom.map)}[${from}] === ${to} ? 1 : 0`);
      }
      case "random":
        this.dependencies.volatile = true;
        return code.constant("v", "Math.random()");
      case "move":
      case "centre":
        return this.value(atom.body, this.enter(atom, scope));
      case "loop":
        return this.writeLoop(atom, scope);
      case "entry":
        return code.constant("v", frameOf(scope, atom.binder).column(atom.column));
      case "frozen":
        return this.value(atom.body, scope);
      case "fail": {
        const centring = (["cell", "face", "node"] as const).find((slot) => scope.slots[slot]);
        this.stopIf(
          "true",
          { kind: "problem", problem: atom.problem, centring },
          centring ? slotOf(scope, centring).name : "0",
        );
        return "0";
      }
      case "routine":
        return this.writeRoutine(atom, scope);
    }
  }

  private writeLoop(loop: PrimitiveOf<"loop">, scope: Scope): string {
    if (loop.reduction === "max" || loop.reduction === "min") return this.extremum(loop, scope).best;
    const plain = this.takesShortcuts && plainKernel(loop);
    if (plain) {
      const stencil = stencilArguments(this, plain.stencil, scope);
      return this.code.constant("v", `runtime.applyStencil(${stencil}, ${this.bindValues(plain.field)})`);
    }
    const total = this.code.variable(loop.reduction, this.value(loop.start, scope));
    openRange(this, loop.range, loop.binder, scope).loop((member) => {
      this.code.line(`${total} ${loop.reduction === "sum" ? "+=" : "*="} ${this.value(loop.body, member)};`);
    });
    return total;
  }

  private writeRoutine({ routine, args, members }: PrimitiveOf<"routine">, scope: Scope): string {
    const { code } = this;
    const names = args.map((arg) => this.value(arg, scope));
    const memberArgs = code.constant("memberArgs", "[]");
    if (members) {
      openRange(this, { kind: "stencil", stencil: members.stencil }, "", scope).loop((member) => {
        code.line(`${memberArgs}.push(${members.args.map((arg) => this.value(arg, member)).join(", ")});`);
      });
    }
    const bound = code.bind(routine, "routine", () => routine, { local: true });
    const element = slotOf(scope, routine.centring).name;
    return code.constant("v", `${bound}.evaluate(${element}, [${names.join(", ")}], ${memberArgs})`);
  }

  private bindValues(field: Field): string {
    this.dependencies.fields.add(field);
    return this.code.bind(field, "values", () => field.values);
  }

  private bindMap(map: MapSource): string {
    return this.code.bind(`map ${map.key}`, "map", () => this.meshData.map(map));
  }

  private functionName(name: string): string {
    const { math, evaluate, special } = scalarFunction(name);
    if (math) return `Math.${math}`;
    // Special functions are loaded on demand, and only on the main thread.
    if (special) return this.code.bind(`function ${name}`, "special", () => evaluate, { local: true });
    const boundName = this.code.bind(`function ${name}`, "functionName", () => name);
    return this.code.helper(`function ${name}`, "apply", (alias) => [
      `const ${alias} = runtime.function(${boundName});`,
    ]);
  }
}

function valueKey(term: MeshTerm, scope: Scope): string {
  return `${term.id}${scopeKey(scope, needsOf(term))}`;
}
