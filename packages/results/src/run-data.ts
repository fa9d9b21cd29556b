import type { Warn } from "@arbalest/diagnostics";
import type { MeshSource as MeshEntry, Model } from "@arbalest/input";
import type { Mesh, MeshPart, MeshSource, Stencil } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";

/** One scalar for each element of the whole mesh, meaningful on `region`. Without a region, a single number. */
export interface StoredValues {
  readonly values: Float64Array;
  readonly region?: Region;
}

/** What a restart needs besides the variables: time history, step sizes, initial node positions. Saved exactly. */
export interface ExtraState {
  readonly fields?: readonly (StoredValues & { readonly name: string })[];
  readonly numbers?: Readonly<Record<string, readonly number[]>>;
}

/** A `MSH_FILE` or `GRID` that was read, with the sources that it gave to `buildMesh`. */
export interface LoadedMesh {
  readonly entry: MeshEntry;
  /** Replaced if the mesh is cut at an interface. */
  sources: readonly MeshSource[];
}

/** What both reading and writing need to know of a run. */
export interface RunMesh {
  readonly model: Model;
  readonly mesh: Mesh;
  /** Their sources, in turn, are the mesh's parts. */
  readonly loaded: readonly LoadedMesh[];
  /** The cell kernels with these numbers l (1 to 3: gradient; 4: average of nodes), for the mesh as it now stands. */
  cellKernels(ls: readonly number[]): readonly Stencil[];
  readonly warn?: Warn;
}

export interface RunData extends RunMesh {
  /** The regions of the run, static and dynamic. */
  readonly regions: { find(name: string): Region | undefined };
  /**
   * The present values of a scalar variable or probe; undefined for a component that the run leaves out.
   * It is asked anew at each write, so a local can be evaluated then.
   */
  variable(name: string): StoredValues | undefined;
  /** Of an unknown or equation; undefined before it is set. */
  magnitude?(name: string): number | undefined;
  /** 1 for each cell that is not in use. */
  holes?(): Uint8Array | undefined;
}

export interface Step {
  readonly timestep: number;
  readonly newtstep: number;
  /** Absent: the value of a none-centred `<t>`, if there is one. */
  readonly time?: number;
}

/** The parts of the mesh that one file or grid became. */
export function partsOf({ mesh, loaded }: RunMesh, one: LoadedMesh): readonly MeshPart[] {
  const first = loaded.slice(0, loaded.indexOf(one)).reduce((count, { sources }) => count + sources.length, 0);
  return mesh.parts.slice(first, first + one.sources.length);
}
