import type { Centring } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import type { Needs } from "../needs.js";
import type { EntryColumn } from "../primitive.js";

/** A filled slot: the JavaScript name of its element, and a region that the element is known to be in. */
export interface Slot {
  readonly name: string;
  readonly within?: Region;
}

/** An enclosing loop, at the member that it is visiting. */
export interface LoopFrame {
  readonly binder: string;
  /** The JavaScript name of the loop's counter. */
  readonly counter: string;
  readonly startCell?: Slot;
  column(column: EntryColumn): string;
}

/** The slots and loops around the place where code is being written. */
export interface Scope {
  readonly slots: Readonly<Partial<Record<Centring, Slot>>>;
  /** Innermost first. */
  readonly loops: readonly LoopFrame[];
}

export const emptyScope: Scope = { slots: {}, loops: [] };

export function withSlot(scope: Scope, centring: Centring, slot: Slot): Scope {
  return { ...scope, slots: { ...scope.slots, [centring]: slot } };
}

export function slotOf(scope: Scope, centring: Centring): Slot {
  const slot = scope.slots[centring];
  if (!slot) throw new Error(`a term reads the current ${centring} where there is none`);
  return slot;
}

export function frameOf(scope: Scope, binder: string, depth = 1): LoopFrame {
  const frame = scope.loops.filter((loop) => loop.binder === binder)[depth - 1];
  if (!frame) throw new Error(`a term reads a loop "${binder}" that does not enclose it`);
  return frame;
}

/** Equal for two scopes in which a term with these needs has the same value. */
export function scopeKey(scope: Scope, { slots, binders }: Needs): string {
  let key = "";
  for (const centring of slots) key += ` ${slotOf(scope, centring).name}`;
  for (const binder of binders.keys()) key += ` ${frameOf(scope, binder).counter}`;
  return key;
}
