import { type Centring, type Mesh, ownerCell } from "@arbalest/mesh";
import { dot } from "../common/axes.js";
import { monomialCount } from "../common/polynomial-system.js";
import type { RowWriter } from "../common/row-builder.js";
import type { Topology } from "../common/topology.js";
import { type Data, TaylorFit } from "./taylor-fit.js";

const unit = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

/** The value (order 0), or the first or second derivatives, at one centre after another, from a fitted polynomial. */
export class PointDerivatives {
  private readonly mesh: Mesh;
  private readonly fit: TaylorFit;
  private readonly factors = new Float64Array(7);
  /** The monomials of the order are those from `first`; there are `count` of them. */
  private first = 0;
  private count = 0;
  private centre = -1;
  private fitted = false;

  constructor(
    topology: Topology,
    accuracy: number,
    private readonly order: number,
    private readonly centring: Centring,
    data: Data,
  ) {
    this.mesh = topology.mesh;
    this.fit = new TaylorFit(topology, accuracy + (order === 2 ? 1 : 0), data, [1, 3, 7][order]);
    this.fit.findsRoughness = order === 2;
  }

  /** Returns false if no polynomial can be fitted there. */
  moveTo(centre: number): boolean {
    if (centre === this.centre) return this.fitted;
    const { fit } = this;
    this.centre = centre;
    fit.alignWith(this.start(centre));
    const { dimension } = fit.cloud;
    this.first = this.order === 0 ? 0 : monomialCount(dimension, this.order - 1);
    this.count = monomialCount(dimension, this.order) - this.first;
    for (let k = 0; k < this.count; k++) fit.functionals[k][this.first + k] = 1;
    this.fitted = fit.fit(this.count, 1) && fit.cloud.isFlat();
    return this.fitted;
  }

  writeValue(writer: RowWriter): void {
    this.factors[0] = 1;
    this.write(writer);
  }

  /** The derivative along the vector at `at` in `vectors`. */
  writeSlope(writer: RowWriter, vectors: Float64Array, at: number): void {
    for (let a = 0; a < this.count; a++) this.factors[a] = dot(this.fit.cloud.frame.transform, 3 * a, vectors, at);
    this.write(writer);
  }

  writeGradient(writer: RowWriter, axis: number): void {
    this.writeSlope(writer, unit, 3 * axis);
  }

  writeSecond(writer: RowWriter, i: number, j: number): void {
    this.factors.fill(0);
    this.addSecond(i, j);
    if (i === j) this.writeDamped(writer);
    else this.write(writer);
  }

  writeLaplacian(writer: RowWriter): void {
    this.factors.fill(0);
    for (let axis = 0; axis < 3; axis++) this.addSecond(axis, axis);
    this.writeDamped(writer);
  }

  /** With y = T r, the monomial y_a y_b has the second derivative T_ai T_bj + T_aj T_bi. */
  private addSecond(i: number, j: number): void {
    const { transform } = this.fit.cloud.frame;
    const { parent, variable } = this.fit.monomials;
    for (let k = 0; k < this.count; k++) {
      const a = 3 * variable[parent[this.first + k]];
      const b = 3 * variable[this.first + k];
      this.factors[k] += transform[a + i] * transform[b + j] + transform[a + j] * transform[b + i];
    }
  }

  /**
   * A second derivative damps wiggles only if it weighs the centre heavily enough, which a lopsided fit may not.
   * Adding roughness mends that and keeps the order.
   */
  private writeDamped(writer: RowWriter): void {
    const { fit, factors, count } = this;
    const { parent, variable } = fit.monomials;
    // On a grid of unit spacing the three-point formula weighs the centre by −2, and y² has the derivative 2.
    let usual = 0;
    for (let k = 0; k < count; k++)
      if (variable[this.first + k] === variable[parent[this.first + k]]) usual -= factors[k];
    factors[count] = Math.min(0, usual - fit.combine(factors, count)[0]);
    fit.cloud.write(writer, fit.combine(factors, count + 1));
  }

  private write(writer: RowWriter): void {
    this.fit.cloud.write(writer, this.fit.combine(this.factors, this.count));
  }

  /** Starts the mask, and returns a domain cell at the centre. */
  private start(centre: number): number {
    const { mesh, fit } = this;
    if (this.centring === "face") fit.mask.startAtFace(centre);
    else if (this.centring === "cell") fit.mask.startAtCell(centre);
    else fit.mask.startAtNode(centre);
    fit.ownBoundaryCell = this.centring === "face" ? mesh.faceUp[centre] : this.centring === "cell" ? centre : -1;
    return ownerCell(mesh, fit.mask.cell[0]);
  }
}
