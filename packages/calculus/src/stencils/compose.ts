import type { Stencil } from "@arbalest/mesh";
import { sharedFloat64, sharedInt32, sharedUint8 } from "@arbalest/threads";

/**
 * The stencil that applies `outer` to the results of `inner`, with repeated entries
 * merged and cancelled ones dropped.
 */
export function compose(outer: Stencil, inner: Stencil, targetCount: number, centres?: Uint8Array): Stencil {
  const rowCount = outer.rowStart.length - 1;
  let bound = 0;
  for (const middle of outer.index) bound += inner.rowStart[middle + 1] - inner.rowStart[middle];
  const rows = new MergingRows(bound, targetCount, inner.mirror !== undefined);
  const rowStart = sharedInt32(rowCount + 1);
  for (let row = 0; row < rowCount; row++) {
    if (!centres || centres[row]) {
      for (let k = outer.rowStart[row]; k < outer.rowStart[row + 1]; k++) {
        rows.addScaled(inner, outer.index[k], outer.weight?.[k] ?? 1);
      }
    }
    rowStart[row + 1] = rows.closeRow();
  }
  const size = rowStart[rowCount];
  const { index, weight, mirror } = rows;
  return {
    rowStart,
    index: index.subarray(0, size),
    weight: weight.subarray(0, size),
    mirror: mirror?.subarray(0, size),
  };
}

class MergingRows {
  readonly index: Int32Array;
  readonly weight: Float64Array;
  readonly mirror?: Uint8Array;
  /** Where each element was last written. */
  private readonly place: Int32Array;
  private start = 0;
  private end = 0;
  private total = 0;

  constructor(capacity: number, targetCount: number, mirrored: boolean) {
    this.index = sharedInt32(capacity);
    this.weight = sharedFloat64(capacity);
    this.mirror = mirrored ? sharedUint8(capacity) : undefined;
    this.place = new Int32Array(targetCount);
  }

  addScaled(stencil: Stencil, row: number, factor: number): void {
    const { index, weight, mirror, place } = this;
    for (let k = stencil.rowStart[row]; k < stencil.rowStart[row + 1]; k++) {
      const element = stencil.index[k];
      const image = stencil.mirror?.[k] ?? 0;
      let at = place[element];
      if (at < this.start || at >= this.end || index[at] !== element || (mirror && mirror[at] !== image)) {
        at = this.end++;
        place[element] = at;
        index[at] = element;
        weight[at] = 0;
        if (mirror) mirror[at] = image;
      }
      const added = factor * (stencil.weight?.[k] ?? 1);
      weight[at] += added;
      this.total += Math.abs(added);
    }
  }

  /** Returns the number of entries so far. */
  closeRow(): number {
    const { index, weight, mirror } = this;
    let kept = this.start;
    for (let at = this.start; at < this.end; at++) {
      if (Math.abs(weight[at]) <= 1e-14 * this.total) continue;
      index[kept] = index[at];
      weight[kept] = weight[at];
      if (mirror) mirror[kept] = mirror[at];
      kept++;
    }
    this.start = this.end = kept;
    this.total = 0;
    return kept;
  }
}
