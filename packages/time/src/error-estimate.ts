import type { Field, SystemDefinition } from "@arbalest/compiler";
import type { Mesh } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { fieldsBehind } from "./dependence.js";
import { addDifference, type History } from "./history.js";
import { distancesBack, extrapolationWeights, type Scheme } from "./schemes.js";
import type { TimeTerms } from "./time-terms.js";

export interface LocalError {
  /** The greatest, over the unknowns, of rms(error) / magnitude. */
  readonly size: number;
  /** The power of the step size that it follows. */
  readonly power: number;
  readonly unknown?: Field;
}

/**
 * Estimates a step's error from how far each unknown lands from the polynomial through its past values.
 * It watches only the unknowns that are under a time derivative, and only there: the others may jump at the start,
 * however short the step.
 */
export class ErrorEstimate {
  readonly watched = new Map<Field, History>();

  constructor(
    terms: TimeTerms,
    { unknowns, deriveds, equations }: SystemDefinition,
    private readonly scheme: Scheme,
  ) {
    const differentiated = terms.histories.map(({ base, term }) => ({ base, fields: fieldsBehind(term, deriveds) }));
    for (const { target, term } of equations) {
      const read = fieldsBehind(term, [...deriveds, ...terms.storedRates]);
      const used = differentiated.filter(({ base }) => base && read.has(base));
      for (const unknown of unknowns.filter((field) => used.some(({ fields }) => fields.has(field)))) {
        const history = terms.historyOf(terms.algebra.read(unknown), undefined, "watched");
        history.base ??= history.createField("base");
        this.watched.set(unknown, history);
        if (!history.region || !unknown.region) continue;
        const { mask } = history.region;
        const governed = elementsGoverned(terms.mesh, target.region, unknown.region);
        history.region.assign(unknown.region.members.filter((element) => mask[element] > 0 || governed[element] > 0));
      }
    }
  }

  /** Call with the histories' present values evaluated at the end of the step. */
  measure(
    size: number,
    past: readonly number[],
    magnitudeOf: (unknown: Field) => number,
    ignoredCells?: Uint8Array,
  ): LocalError {
    const distances = distancesBack(size, past, Math.min(past.length, this.scheme.order) + 1);
    let worst: LocalError = { size: 0, power: Math.max(2, distances.length) };
    for (const [unknown, history] of this.watched) {
      const error = past.length === 0 ? firstStepError(history, size) : this.extrapolationError(history, distances);
      if (ignoredCells && unknown.centring === "cell") clearWhere(ignoredCells, error);
      const count = Math.max(1, history.region?.members.length ?? 1);
      // An unknown that has outgrown its magnitude is judged by its present size.
      const relative = rms(error, count) / Math.max(magnitudeOf(unknown), rms(history.values, count));
      if (relative > worst.size) worst = { ...worst, size: relative, unknown };
    }
    return worst;
  }

  private extrapolationError({ values, levels }: History, distances: readonly number[]): Float64Array {
    const error = new Float64Array(values.length);
    const factor = this.scheme.errorFactor(distances);
    for (const [level, weight] of extrapolationWeights(distances).entries()) {
      addDifference(error, factor * weight, values, levels[level]);
    }
    return error;
  }
}

/** A mask of the elements of an unknown whose rate an equation on this region sets. */
function elementsGoverned(mesh: Mesh, equation: Region | undefined, unknown: Region): Uint8Array {
  const { centring, mask, members } = equation?.storage ?? equation ?? unknown;
  if (centring === unknown.centring) return mask;
  if (centring !== "face" || unknown.centring !== "cell") return unknown.mask;
  const beside = new Uint8Array(unknown.mask.length);
  for (const face of members) beside[mesh.faceUp[face]] = beside[mesh.faceDown[face]] = 1;
  return beside;
}

/** With no past, the step is compared with one of first order made from its first stage. */
function firstStepError({ values, levels, stageRates }: History, size: number): Float64Array {
  return values.map((value, i) => value - levels[0][i] - size * stageRates[0][i]);
}

function clearWhere(mask: Uint8Array, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (mask[i]) values[i] = 0;
}

function rms(values: Float64Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / count);
}
