import type { Mesh } from "@arbalest/mesh";
import { Axes, dot } from "../common/axes.js";
import { Mask } from "../common/mask.js";
import type { RowWriter } from "../common/row-builder.js";
import { mirrorSign, type Topology } from "../common/topology.js";
import { Combination } from "./combination.js";

/** The change of a field along a vector, v·∇φ, as a sum of differences between a cell and its neighbours. */
export class CellDifferences {
  /** The vector v. */
  readonly along = new Float64Array(3);

  private readonly mesh: Mesh;
  private readonly mask: Mask;
  private readonly axes = new Axes();
  private readonly combination = new Combination();
  private readonly position = new Float64Array(3);

  constructor(topology: Topology) {
    this.mesh = topology.mesh;
    this.mask = new Mask(topology);
  }

  /** By least squares, each difference being divided by its distance. Returns false if the neighbours are too few. */
  fit(cell: number, layers: number): boolean {
    this.start(cell);
    for (let depth = layers; depth <= 3; depth++) {
      this.load(depth, 1);
      if (this.combination.solve()) return true;
    }
    return false;
  }

  /**
   * From cells on the side that v points away from, as Σ αᵢ (φ − φᵢ) with no negative αᵢ. At a maximum of φ this is
   * never negative, which is what keeps a limited scheme bounded. Where no such sum exists the change is taken as 0.
   */
  fitBehind(cell: number): void {
    const { combination, mesh } = this;
    // No neighbour of a triangle or tetrahedron lies straight behind a face, so those alone would need large αᵢ.
    const dimension = mesh.cellDimension[cell];
    const simplex =
      dimension > 1 && mesh.cellFaces.rowStart[cell + 1] - mesh.cellFaces.rowStart[cell] === dimension + 1;
    this.start(cell);
    for (let depth = simplex ? 3 : 2; depth <= 3; depth++) {
      this.load(depth, -1);
      if (simplex) combination.compliance.fill(1, 1);
      if (!combination.solveNonNegative()) continue;
      for (let i = 0; i < combination.count; i++) combination.coefficient[i] *= -1;
      return;
    }
    combination.reset(0);
  }

  /** Writes `own` times the cell's value plus the change, all as seen in the mirrors given, from `origin`. */
  write(writer: RowWriter, own: number, mirror: number, origin: Float64Array): void {
    const { mask, position } = this;
    const { coefficient, count } = this.combination;
    let total = 0;
    for (let i = 1; i < count; i++) total += Math.abs(coefficient[i]);
    let centre = own;
    for (let i = 1; i < count; i++) {
      if (Math.abs(coefficient[i]) <= 1e-11 * total) continue;
      for (let d = 0; d < 3; d++) position[d] = origin[d] + mirrorSign(mirror, d) * mask.offset[3 * i + d];
      writer.add(mask.cell[i], coefficient[i], mask.mirror[i] ^ mirror, position, 0);
      centre -= coefficient[i];
    }
    if (Math.abs(centre) > 1e-14 * total) writer.add(mask.cell[0], centre, mirror, origin, 0);
  }

  private start(cell: number): void {
    this.mask.startAtCell(cell);
    if (this.mesh.cellDimension[cell] === 3) this.axes.setCartesian(7);
    else this.axes.setAlongCell(this.mesh, cell);
  }

  private load(depth: number, sign: number): void {
    const { mask, axes, combination } = this;
    mask.grow(depth, false);
    combination.reset(mask.count);
    axes.project(mask.offset, mask.count, 1, combination.vector);
    axes.project(this.along, 1, sign, combination.target);
    // A direction that lies outside the cell leaves only rounding.
    const { target } = combination;
    if (dot(target, 0, target, 0) < 1e-24 * dot(this.along, 0, this.along, 0)) target.fill(0);
    combination.compliance[0] = 0;
    for (let i = 1; i < mask.count; i++) combination.compliance[i] = 1 / dot(mask.offset, 3 * i, mask.offset, 3 * i);
  }
}
