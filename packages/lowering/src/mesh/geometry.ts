import type { MeshAlgebra, MeshTerm, TableSource } from "@arbalest/compiler";
import { type Centring, elementCentres, type Mesh } from "@arbalest/mesh";
import type { Connections } from "./connections.js";
import { type FaceMeasure, faceMeasures } from "./face-tables.js";

export const AXES = [1, 2, 3] as const;

function extendsAlong({ nodeX }: Mesh, axis: number): boolean {
  for (let k = axis + 2; k < nodeX.length; k += 3) if (nodeX[k] !== nodeX[axis - 1]) return true;
  return false;
}

/** The geometry of the current cell, face or node, as terms. Along an axis that the mesh lacks it is constant. */
export class Geometry {
  private readonly extents: readonly boolean[];
  private readonly mirrors: readonly boolean[];

  constructor(
    private readonly algebra: MeshAlgebra,
    private readonly mesh: Mesh,
    private readonly connections: Connections,
  ) {
    this.extents = AXES.map((axis) => extendsAlong(mesh, axis));
    this.mirrors = AXES.map((axis) => mesh.glue?.reflect.includes(axis) ?? false);
  }

  /** False if all nodes have the same coordinate along this axis, from 1 to 3. */
  hasAxis(axis: number): boolean {
    return this.extents[axis - 1];
  }

  hasMirror(axis: number): boolean {
    return this.mirrors[axis - 1];
  }

  table(key: string, centring: Centring, build: TableSource["build"]): MeshTerm {
    return this.algebra.table({ key, centring, build });
  }

  /** One component of a table that holds three numbers for each element. */
  vectorTable(key: string, centring: Centring, axis: number, build: TableSource["build"]): MeshTerm {
    return this.algebra.table({ key, centring, stride: 3, offset: axis - 1, build });
  }

  position(centring: Centring, axis: number): MeshTerm {
    if (!this.hasAxis(axis)) return this.algebra.number(this.mesh.nodeX[axis - 1] ?? 0);
    return this.vectorTable(`${centring}x`, centring, axis, () => elementCentres(this.mesh, centring));
  }

  cellVolume(): MeshTerm {
    return this.table("cellvol", "cell", () => this.mesh.cellVolume);
  }

  faceArea(): MeshTerm {
    return this.table("facearea", "face", () => this.mesh.faceArea);
  }

  faceNormal(axis: number): MeshTerm {
    if (!this.hasAxis(axis)) return this.algebra.zero;
    return this.vectorTable("facenorm", "face", axis, () => this.mesh.faceNormal);
  }

  faceMeasure(measure: FaceMeasure): MeshTerm {
    return this.table(`face ${measure}`, "face", (pool) => faceMeasures(this.mesh, measure, pool));
  }

  /** From the centre of the current cell to that of the current face. It does not cross glue. */
  cellToFace(axis: number): MeshTerm {
    return this.algebra.subtract(this.position("face", axis), this.position("cell", axis));
  }

  /** r_D: from the centre of the current face to that of its down cell. */
  downOffset(axis: number): MeshTerm {
    return this.algebra.move(this.connections.down, this.algebra.negate(this.cellToFace(axis)));
  }

  /** r_U, which on a glued face is the partner's r_D, mirrored if need be. */
  upOffset(axis: number): MeshTerm {
    const { algebra, connections } = this;
    const plain = algebra.move(connections.up, algebra.negate(this.cellToFace(axis)));
    const partners = algebra.move(connections.partner, this.downOffset(axis));
    return algebra.choice(this.isGlued(), algebra.multiply(this.upSign([axis]), partners), plain);
  }

  /** +1 if the normal of the current face points out of the current cell, else −1. */
  outwardSign(): MeshTerm {
    const { algebra } = this;
    return algebra.subtract(algebra.multiply(algebra.number(2), algebra.isAt(this.connections.down)), algebra.one);
  }

  /** A condition: above 0 in a boundary cell. */
  isBoundaryCell(): MeshTerm {
    const { algebra } = this;
    return algebra.subtract(algebra.element("cell"), algebra.number(this.mesh.domainCellCount - 1));
  }

  /** A condition: above 0 on a boundary face. */
  isBoundaryFace(): MeshTerm {
    return this.algebra.move(this.connections.up, this.isBoundaryCell());
  }

  /** A condition: above 0 on a glued face. */
  isGlued(): MeshTerm {
    const { algebra } = this;
    const { glue } = this.mesh;
    if (!glue) return algebra.zero;
    const partner = this.table("glue partner", "face", () => glue.partner);
    return algebra.add(partner, algebra.one);
  }

  /** The sign that the up cell of the current face has as an image: −1 on a mirror in one of these directions. */
  upSign(directions: readonly number[]): MeshTerm {
    const { algebra } = this;
    const { glue } = this.mesh;
    if (!glue) return algebra.one;
    const mirror = this.table("glue reflect", "face", () => glue.reflect);
    let sign = algebra.one;
    for (const direction of directions.filter((axis) => this.hasMirror(axis))) {
      const differs = algebra.call("abs", [algebra.subtract(mirror, algebra.number(direction))]);
      sign = algebra.choice(differs, sign, algebra.number(-1));
    }
    return sign;
  }

  /** The product, over these directions, of the signs of the member that a loop is visiting. */
  memberSign(binder: string, directions: readonly number[]): MeshTerm {
    const { algebra } = this;
    const signs = AXES.filter((axis) => directions.includes(axis) && this.hasMirror(axis));
    return signs.reduce(
      (product, axis) => algebra.multiply(product, algebra.entry(binder, `sign${axis}`)),
      algebra.one,
    );
  }

  /** The offset of the member that a loop is visiting. */
  memberOffset(binder: string, axis: number): MeshTerm {
    return this.hasAxis(axis) ? this.algebra.entry(binder, `offset${AXES[axis - 1]}`) : this.algebra.zero;
  }
}
