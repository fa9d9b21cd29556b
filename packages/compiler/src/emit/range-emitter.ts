import type { Stencil } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { stencilKey } from "../mesh-algebra.js";
import type { StencilSource } from "../mesh-data.js";
import { visitedCentring } from "../needs.js";
import type { EntryColumn, Range } from "../primitive.js";
import { type LoopFrame, type Scope, slotOf, withSlot } from "./scope.js";
import type { ValueEmitter } from "./value-emitter.js";

/** The members of a loop, as JavaScript: entries `begin` up to `end` of some arrays. */
interface MemberList {
  readonly begin: string;
  readonly end: string;
  readonly typicalCount: number;
  /** The name of one of those arrays, if the list has it. */
  array(name: "index" | "weight" | "offset" | "mirror" | "level"): string | undefined;
}

/** A range whose bounds have been written. */
export interface OpenRange {
  /** Writes a loop over the members. */
  loop(write: (member: Scope, counter: string) => void): void;
  /** The scope at the member that a value of the counter stands for. */
  enter(counter: string): Scope;
}

const typicalStencilSize = 8;
const typicalWalkSize = 30;

export function openRange(emitter: ValueEmitter, range: Range, binder: string, scope: Scope): OpenRange {
  const { code } = emitter;
  const list = listMembers(emitter, range, scope);
  const centring = visitedCentring(range);

  const enter = (counter: string): Scope => {
    const element = code.constant(centring, `${list.array("index")}[${counter}]`);
    const column = (name: EntryColumn) => (name === "element" ? element : readColumn(list, counter, name));
    const frame: LoopFrame = { binder, counter, startCell: scope.slots.cell, column };
    const slot = { name: element, within: range.kind === "region" ? range.region : undefined };
    return { ...withSlot(scope, centring, slot), loops: [frame, ...scope.loops] };
  };

  return {
    enter,
    loop(write) {
      const k = code.fresh("k");
      const header = `for (let ${k} = ${list.begin}; ${k} < ${list.end}; ${k}++)`;
      code.block(header, () => write(enter(k), k), { repeats: list.typicalCount });
    },
  };
}

function listMembers(emitter: ValueEmitter, range: Range, scope: Scope): MemberList {
  if (range.kind === "region") return regionMembers(emitter, range.region);
  return range.kind === "stencil" ? stencilMembers(emitter, range.stencil, scope) : walkMembers(emitter, range, scope);
}

function regionMembers(emitter: ValueEmitter, region: Region): MemberList {
  const members = emitter.bindMembers(region);
  return {
    begin: "0",
    end: `${members}.length`,
    typicalCount: region.members.length,
    array: (name) => (name === "index" ? members : undefined),
  };
}

/** The arguments that give a shared routine the current row of a weighted stencil. */
export function stencilArguments(emitter: ValueEmitter, source: StencilSource, scope: Scope): string {
  emitter.code.charge(3 * typicalStencilSize);
  const arrays = (["rowStart", "index", "weight"] as const).map((part) => bindStencilPart(emitter, source, part));
  return [...arrays, currentRow(source, scope)].join(", ");
}

function bindStencilPart({ code, meshData }: ValueEmitter, source: StencilSource, part: keyof Stencil): string {
  return code.bind(`${stencilKey(source)} ${part}`, part, () => meshData.stencil(source)[part]);
}

function currentRow(source: StencilSource, scope: Scope): string {
  return source.from === "none" ? "0" : slotOf(scope, source.from).name;
}

function stencilMembers(emitter: ValueEmitter, source: StencilSource, scope: Scope): MemberList {
  const { code, meshData } = emitter;
  const bindPart = (part: keyof Stencil) => bindStencilPart(emitter, source, part);
  const row = currentRow(source, scope);
  return {
    begin: code.constant("begin", `${bindPart("rowStart")}[${row}]`),
    end: code.constant("end", `${bindPart("rowStart")}[${row} + 1]`),
    typicalCount: typicalStencilSize,
    array: (name) => (name !== "level" && meshData.stencil(source)[name] ? bindPart(name) : undefined),
  };
}

function walkMembers(emitter: ValueEmitter, { walk, gate }: Range & { kind: "walk" }, scope: Scope): MemberList {
  const { code } = emitter;
  const walker = walk.createWalker();
  const walkFrom = code.bind(walker, "walker", () => walker, { local: true });
  emitter.dependencies.volatile = true;
  const startCell = slotOf(scope, "cell").name;
  const reached = code.fresh("reached");
  if (gate) {
    const [cell, face] = [code.fresh("cell"), code.fresh("face")];
    const crossing = withSlot(withSlot(scope, "cell", { name: cell }), "face", { name: face });
    const writeGate = () => code.line(`return ${emitter.value(gate, crossing)};`);
    code.block(`const ${reached} = ${walkFrom}(${startCell}, (${cell}, ${face}) =>`, writeGate, { footer: "});" });
  } else {
    code.line(`const ${reached} = ${walkFrom}(${startCell});`);
  }
  return {
    begin: "0",
    end: `${reached}.count`,
    typicalCount: typicalWalkSize,
    array: (name) => (name === "weight" ? undefined : `${reached}.${name}`),
  };
}

function readColumn(list: MemberList, counter: string, column: Exclude<EntryColumn, "element">): string {
  if (column === "position") return `${counter} - ${list.begin}`;
  const axis = Number(column.at(-1)) - 1;
  if (column.startsWith("sign")) {
    const mirror = list.array("mirror");
    return mirror ? `${mirror}[${counter}] & ${1 << axis} ? -1 : 1` : "1";
  }
  const name = column === "weight" || column === "level" ? column : "offset";
  const array = list.array(name);
  if (!array) throw new Error(`a term reads the ${name} of a loop that has none`);
  return name === "offset" ? `${array}[3 * ${counter} + ${axis}]` : `${array}[${counter}]`;
}
