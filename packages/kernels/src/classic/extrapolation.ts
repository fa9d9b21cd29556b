import type { Mesh, Stencil } from "@arbalest/mesh";
import { sharedFloat64 } from "@arbalest/threads";

/**
 * How a linear extrapolation from each cell to its faces, by the cell's gradient, is shared among the cells that the
 * gradient reads. Each figure is the greatest over the cell's faces, and 0 at boundary cells.
 */
export interface ExtrapolationShares {
  /** The size of the largest share of another cell. */
  readonly cross: Float64Array;
  /** The size of the cell's own share. */
  readonly central: Float64Array;
  /** The sum of the sizes of all shares. */
  readonly sum: Float64Array;
}

/** `gradient` holds the three Cartesian kernels, with offsets if the mesh is glued. */
export function extrapolationShares(mesh: Mesh, gradient: readonly Stencil[]): ExtrapolationShares {
  const [cross, central, sum] = [0, 1, 2].map(() => sharedFloat64(mesh.cellCount));
  const merged = new MergedRows(gradient);
  const { rowStart, index } = mesh.cellFaces;
  for (let cell = 0; cell < mesh.domainCellCount; cell++) {
    merged.load(cell);
    for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
      let total = 0;
      for (let i = 0; i < merged.count; i++) {
        let share = 0;
        for (let axis = 0; axis < 3; axis++) {
          share += (mesh.faceX[3 * index[k] + axis] - mesh.cellX[3 * cell + axis]) * merged.weight[3 * i + axis];
        }
        const greatest = i === 0 ? central : cross;
        greatest[cell] = Math.max(greatest[cell], Math.abs(share));
        total += Math.abs(share);
      }
      sum[cell] = Math.max(sum[cell], total);
    }
  }
  return { cross, central, sum };
}

/** One row of three stencils as a single list with three weights to an entry. Entry 0 is the centre itself. */
class MergedRows {
  count = 0;
  readonly weight: number[] = [];
  private readonly cell: number[] = [];
  private readonly place: number[] = [];

  constructor(private readonly stencils: readonly Stencil[]) {}

  load(row: number): void {
    this.count = 0;
    this.find(row, 0);
    for (let axis = 0; axis < 3; axis++) {
      const { rowStart, index, weight, offset } = this.stencils[axis];
      for (let k = rowStart[row]; weight && k < rowStart[row + 1]; k++) {
        // Tells the images of one cell apart: their offsets differ.
        const place = offset ? offset[3 * k] + Math.E * offset[3 * k + 1] + Math.PI * offset[3 * k + 2] : 0;
        this.weight[3 * this.find(index[k], place) + axis] += weight[k];
      }
    }
  }

  private find(cell: number, place: number): number {
    for (let i = 0; i < this.count; i++) if (this.cell[i] === cell && this.place[i] === place) return i;
    this.cell[this.count] = cell;
    this.place[this.count] = place;
    for (let axis = 0; axis < 3; axis++) this.weight[3 * this.count + axis] = 0;
    return this.count++;
  }
}
