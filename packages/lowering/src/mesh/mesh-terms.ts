import { MeshAlgebra, type MeshTerm, type Reduction, type StencilSource } from "@arbalest/compiler";
import type { Kernels } from "@arbalest/kernels";
import type { Centring, Mesh } from "@arbalest/mesh";
import { Connections, kernelMembers } from "./connections.js";
import { Geometry } from "./geometry.js";

/** How the up cell of a face is visited. */
export interface UpOptions {
  /** The directions of which the value is a component: it changes sign in a mirror along any of them. */
  readonly reflect?: readonly number[];
  /** Makes a glued face's partner the current face meanwhile. */
  readonly noglue?: boolean;
}

const NEUTRAL: Record<Reduction, number> = {
  sum: 0,
  product: 1,
  max: Number.NEGATIVE_INFINITY,
  min: Number.POSITIVE_INFINITY,
};

/** The finite-volume operators, on scalar terms. */
export class MeshTerms {
  readonly connections: Connections;
  readonly geometry: Geometry;

  constructor(
    readonly algebra: MeshAlgebra,
    readonly mesh: Mesh,
    readonly kernels: () => Kernels,
  ) {
    this.connections = new Connections(mesh, kernels);
    this.geometry = new Geometry(algebra, mesh, this.connections);
  }

  /** A cell term, in the down cell of the current face. */
  down(term: MeshTerm): MeshTerm {
    return this.algebra.move(this.connections.down, term);
  }

  up(term: MeshTerm, { reflect = [], noglue = false }: UpOptions = {}): MeshTerm {
    const value = this.algebra.move(this.connections.up, noglue ? this.atPartner(term) : term);
    return this.algebra.multiply(this.geometry.upSign(reflect), value);
  }

  atPartner(term: MeshTerm): MeshTerm {
    return this.mesh.glue ? this.algebra.move(this.connections.partner, term) : term;
  }

  /** A cell term, in the domain cell behind the current cell if that is a boundary cell. */
  atOwner(term: MeshTerm): MeshTerm {
    return this.algebra.move(this.connections.owner, term);
  }

  /** A cell term, in the cell that the flux comes from, with that cell's own face as the current one. */
  upwind(flux: MeshTerm, term: MeshTerm): MeshTerm {
    return this.algebra.choice(this.algebra.negate(flux), this.up(term, { noglue: true }), this.down(term));
  }

  /** Linear interpolation along the normal, between the two cells of the current face. */
  twoCellAverage(term: MeshTerm, options?: UpOptions): MeshTerm {
    const { algebra } = this;
    const weight = this.geometry.faceMeasure("upWeight");
    const downPart = algebra.multiply(algebra.subtract(algebra.one, weight), this.down(term));
    return algebra.add(downPart, algebra.multiply(weight, this.up(term, options)));
  }

  /** The value in the up cell less that in the down cell. */
  jump(term: MeshTerm, options?: UpOptions): MeshTerm {
    return this.algebra.subtract(this.up(term, options), this.down(term));
  }

  /** Σ w ρ e over kernel l of the current element. */
  kernel(centring: Centring, l: number, term: MeshTerm, reflect: readonly number[] = []): MeshTerm {
    const { algebra, geometry } = this;
    if (l >= 1 && l <= 3 && !geometry.hasAxis(l)) return algebra.zero;
    const sign = geometry.memberSign(MeshAlgebra.weighted, kernelMembers(centring, l) === "cell" ? reflect : []);
    return algebra.weightedSum(this.connections.kernel(centring, l), algebra.multiply(sign, term));
  }

  /** The plain kernel average. Faces and nodes reach each other through the cells. */
  interpolate(term: MeshTerm, from: Centring, to: Centring): MeshTerm {
    if (from === to || term.kind === "number") return term;
    if (to === "cell") return this.kernel("cell", from === "face" ? 0 : 4, term);
    return this.kernel(to, 0, this.interpolate(term, from, "cell"));
  }

  /** The value that leaves a reduction unchanged. */
  neutral(reduction: Reduction): MeshTerm {
    return this.algebra.number(NEUTRAL[reduction]);
  }

  /** Reduces a term over a stencil, with no weights. */
  over(stencil: StencilSource, reduction: Reduction, body: MeshTerm): MeshTerm {
    const start = this.neutral(reduction);
    return this.algebra.loop({ reduction, range: { kind: "stencil", stencil }, binder: "plain", start, body });
  }

  /** Σ ±S e / V over the faces of the current cell, outward positive. A boundary cell takes its owner's. */
  divergence(normalComponent: MeshTerm): MeshTerm {
    const { algebra, geometry } = this;
    const outflow = algebra.multiply(geometry.outwardSign(), algebra.multiply(geometry.faceArea(), normalComponent));
    return this.atOwner(algebra.divide(this.over(this.connections.cellFaces, "sum", outflow), geometry.cellVolume()));
  }
}
