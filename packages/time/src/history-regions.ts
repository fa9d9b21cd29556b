import { type Field, type Formula, fieldsRead, type MeshTerm } from "@arbalest/compiler";
import { subterms } from "@arbalest/expression";
import type { Region } from "@arbalest/regions";
import type { History } from "./history.js";

/**
 * Settles where each history is kept: wherever a formula may read it, but only where its expression is defined.
 * `formulas` are all those that may use time derivatives.
 */
export function settleRegions(
  histories: readonly History[],
  formulas: readonly Formula[],
  stored: readonly Formula[],
): void {
  const users = [...formulas];
  // A history's expression can only use earlier histories.
  for (const history of histories.toReversed()) {
    const { region } = history;
    const rates = stored.filter(({ target }) => region && target.region === region);
    if (region) {
      const fields = [...history.readFields, ...rates.map(({ target }) => target)];
      const wanted = new Uint8Array(region.mask.length);
      for (const { target, term } of users) markReads(term, target.region, fields, wanted);
      for (const { mask } of regionsReadInPlace(history.term, histories)) intersect(wanted, mask);
      region.assign(membersOf(wanted));
    }
    users.push(history.present, ...rates);
  }
}

/** Marks the elements at which a term, evaluated over a region, may read any of the fields. */
function markReads(term: MeshTerm, over: Region | undefined, fields: readonly Field[], marks: Uint8Array): void {
  for (const part of subterms(term)) {
    if (part.kind !== "atom" || !fieldsRead(part).some((field) => fields.includes(field))) continue;
    const { atom } = part;
    if (atom.kind === "frozen") {
      markReads(atom.body, over, fields, marks);
    } else if (atom.kind === "loop" && atom.range.kind === "region") {
      markReads(atom.start, over, fields, marks);
      markReads(atom.body, atom.range.region, fields, marks);
    } else if (atom.kind === "read" && over?.centring === atom.field.centring) {
      const { members } = over.storage ?? over;
      for (let k = 0; k < members.length; k++) marks[members[k]] = 1;
    } else {
      marks.fill(1);
    }
  }
}

/** The regions of the variables that a term always reads at its own element. */
function regionsReadInPlace(term: MeshTerm, histories: readonly History[]): Region[] {
  const regions: Region[] = [];
  const reached = new Set([term]);
  for (const part of reached) {
    for (const operand of part.kind === "choice" ? part.operands.slice(0, 1) : part.operands) reached.add(operand);
    const region = part.kind === "atom" && part.atom.kind === "read" ? part.atom.field.region : undefined;
    if (region && !histories.some((history) => history.region === region)) regions.push(region.storage ?? region);
  }
  return regions;
}

function intersect(marks: Uint8Array, mask: Uint8Array): void {
  for (let element = 0; element < marks.length; element++) marks[element] &= mask[element];
}

function membersOf(marks: Uint8Array): Int32Array {
  const members = new Int32Array(marks.length);
  let count = 0;
  for (let element = 0; element < marks.length; element++) if (marks[element]) members[count++] = element;
  return members.subarray(0, count);
}
