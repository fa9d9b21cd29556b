// What a picture is drawn from. Node makes it, and both the page and the PNG writer read it.

export type Centring = "cell" | "face" | "node";

export interface Rows {
  readonly rowStart: Int32Array;
  readonly index: Int32Array;
}

/** The domain cells of a mesh, with its faces. */
export interface ViewMesh {
  readonly dimension: number;
  readonly cellDimension: Uint8Array;
  /** Empty for solids, which are drawn by their faces. */
  readonly cellNodes: Rows;
  readonly faceNodes: Rows;
  readonly faceDown: Int32Array;
  /** −1 on a boundary. */
  readonly faceUp: Int32Array;
}

/** The places of the nodes, apart from the mesh because they may move. */
export interface ViewNodes {
  /** Single precision is enough once positions are taken from a point near the mesh. */
  readonly origin: readonly number[];
  readonly x: Float32Array;
  /** For a mesh of lines: how to plot each of its parts. */
  readonly profiles?: { readonly axis: number } & Record<Centring, readonly Profile[]>;
}

/** Elements in order along an axis, and their positions on it. */
export interface Profile {
  readonly element: Int32Array;
  readonly position: Float64Array;
}

export interface ViewField {
  readonly name: string;
  readonly units?: string;
  readonly centring: Centring;
  /** NaN where there is no value. One that is zero throughout is empty. */
  readonly components: readonly Float32Array[];
}

/** One output. `mesh` and `nodes` name items, which frames share. */
export interface Frame {
  readonly mesh: string;
  readonly nodes: string;
  readonly label: string;
  readonly fields: readonly ViewField[];
  readonly holes?: Uint8Array;
}

export interface Plot {
  readonly title: string;
  readonly units?: string;
  readonly xLabel: string;
  readonly x: readonly number[];
  /** Null where the value is not finite. */
  readonly y: readonly (number | null)[];
  readonly logarithmic?: boolean;
}

/** What a run has written so far. */
export interface RunIndex {
  readonly title: string;
  /** The names of the frames' items, in order of time. */
  readonly frames: readonly string[];
  readonly plots: readonly Plot[];
  readonly notes: readonly string[];
}

export type Item = ViewMesh | ViewNodes | Frame | RunIndex;
