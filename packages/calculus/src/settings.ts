import type { MeshAlgebra, MeshTerm } from "@arbalest/compiler";
import type { Span } from "@arbalest/diagnostics";
import type { KernelOptions, Portions } from "@arbalest/kernels";
import type { Site } from "@arbalest/lowering";
import type { Mesh } from "@arbalest/mesh";
import type { ThreadPool } from "@arbalest/threads";

export interface CalculusSettings {
  readonly mesh: Mesh;
  readonly algebra: MeshAlgebra;
  /** Only `accuracy` is read. Above 2, the mesh should be built with `curved`. */
  readonly options?: Pick<KernelOptions, "accuracy">;
  /** The axis about which a 2D mesh is a body of revolution. */
  readonly axisymmetric?: "x" | "y";
  readonly pool?: ThreadPool;
  /** A term's value at the start of the time step. Absent in a steady run. */
  readonly old?: (term: MeshTerm, span?: Span) => MeshTerm;
  /** Hears of each component of each convection and diffusion term. */
  readonly onTransport?: (transport: Transport) => void;
  readonly motion?: MeshMotion;
  /** Nonzero for the cells that must not be read. It is asked again whenever the geometry has changed. */
  readonly holes?: () => Uint8Array | undefined;
  /** On overlapping grids, the part of each cell or face that integrals count. It is asked again like `holes`. */
  readonly portions?: (centring: "cell" | "face") => Portions | undefined;
}

/** What the choice of a time step needs to know of a convection or diffusion term. */
export interface Transport {
  readonly kind: "convection" | "diffusion";
  /** The term that the operator returned, or a factor of it. */
  readonly result: MeshTerm;
  /** The cell term that is carried. */
  readonly transported: MeshTerm;
  /** How fast `result` empties a cell. On a uniform grid it is Σ |F| A / 2V, or Σ Γ A / (d V). */
  rate(): MeshTerm;
}

/** On a moving mesh `ddt(ρ φ) + div(F,φ)` is d(V ρ φ)/dt / V plus convection relative to the faces. */
export interface MeshMotion {
  /** A face term: the volume that the face sweeps along its normal in unit time, divided by its area. */
  faceSpeed(site: Site): MeshTerm;
  /** Three cell terms: the velocity of the cell's centre. Asked for only above second order. */
  cellVelocity(site: Site): readonly MeshTerm[];
}

/** Under an explicit scheme the faces sweep up the field of the stage before. These take a cell term back to then. */
export interface EarlierValues {
  value(term: MeshTerm): MeshTerm;
  /** For a component of the field's gradient. */
  slope(term: MeshTerm): MeshTerm;
}
