import type { MeshTerm } from "@arbalest/compiler";
import type { MeshTensor } from "@arbalest/lowering";
import type { Centring } from "@arbalest/mesh";
import type { Operand } from "../operand.js";

/** The coefficient of a diffusion term: a scalar or a tensor of rank 2. */
export interface Diffusivity {
  readonly value: Operand;
  readonly centring: "cell" | "face";
}

/** A term, and how fast it can empty a cell. See `Transport`. */
export interface TransportTerm {
  readonly value: MeshTensor;
  rate(): MeshTerm;
}

/**
 * The operators at one order of accuracy. Operands are on cells unless said otherwise. On a body of revolution a
 * divergence allows for the growth of area with radius, but the turning of the other indices is left to the caller.
 */
export interface Discretisation {
  interpolate(field: Operand): MeshTensor;
  normalGradient(field: Operand): MeshTensor;
  gradient(field: Operand, centring: Centring): MeshTensor;
  divergence(field: Operand): MeshTensor;
  /** From the normal components at faces. */
  divergenceOfFlux(flux: Operand): MeshTensor;
  /** The tensor at cells that has these normal components at faces. */
  reconstruct(flux: Operand): MeshTensor;
  /** Without a diffusivity, the plain Laplacian. */
  diffuse(field: Operand, diffusivity?: Diffusivity): TransportTerm;
}
