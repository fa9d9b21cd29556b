import type { Mesh } from "@arbalest/mesh";
import { CellStiffness } from "./cell-stiffness.js";

/** A cell is crushed once it has less than this share of its volume, beyond what all cells lose together. */
const crushed = 0.6;
/** Over this range of volume ratios the stiffening sets in gradually, so that nodes keep a continuous velocity. */
const onset = 0.1;

/** Finds the cells that a displacement crushes, and makes them stiffer, so that others take up more of it. */
export class Stiffening {
  private readonly stiffness: CellStiffness;
  private readonly ratios: Float64Array;

  /** @param cells those that have a node that can give way */
  constructor(
    private readonly mesh: Mesh,
    private readonly cells: Int32Array,
  ) {
    this.stiffness = new CellStiffness(mesh);
    this.ratios = new Float64Array(cells.length);
  }

  /** Raises the weights of crushed cells, and tells whether there were any. */
  raise(weights: Float64Array, displacement: Float64Array): boolean {
    const { cells, ratios, mesh } = this;
    let [before, after] = [0, 0];
    for (let k = 0; k < cells.length; k++) {
      ratios[k] = this.stiffness.volumeRatio(cells[k], displacement);
      before += mesh.cellVolume[cells[k]];
      after += mesh.cellVolume[cells[k]] * ratios[k];
    }
    if (!(after > 0)) return false;
    const least = crushed * Math.min(1, after / before);
    let hasRaised = false;
    for (let k = 0; k < cells.length; k++) {
      const excess = least - ratios[k];
      if (excess <= 0) continue;
      // Under the same load, the factor (1 − ratio) / (1 − least) would bring the cell back to the least ratio.
      weights[cells[k]] *= 1 + (excess * excess) / ((excess + onset) * (1 - least));
      hasRaised = true;
    }
    return hasRaised;
  }
}
