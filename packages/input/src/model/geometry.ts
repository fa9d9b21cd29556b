import type { SourceText, Span } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";
import type { ElementDataFormat, NameReference } from "./variable.js";

export type DynamicRegionType = "constant" | "transient" | "newtient" | "unknown" | "derived" | "equation" | "output";

/** `gmsh` only declares a group of a mesh file; it has no location. */
export type RegionType = "gmsh" | "static" | DynamicRegionType;

export interface RegionDefinition {
  readonly name: string;
  readonly r: number;
  readonly type: RegionType;
  /** Only a `gmsh` region may lack one. */
  readonly centring?: Centring;
  /** Absent exactly for `gmsh` regions. */
  readonly location?: SourceText;
  /** Present exactly for transient and newtient regions, with the default applied. */
  readonly initialLocation?: SourceText;
  /** The region after `ON`, if any. */
  readonly parent?: NameReference;
  readonly options: {
    readonly newtStepMin?: number;
    readonly newtStepMax?: number;
    readonly timestepRewind: boolean;
  };
  /** Rises in file order, counted together with the variables. */
  readonly position: number;
  readonly span: Span;
}

/** What is read from or written to one kind of file. */
export interface FileContent {
  /** False for the `mesh…` options: the mesh without data. */
  readonly data: boolean;
  /** True for the `centring…` options: a file for each centring. */
  readonly perCentring: boolean;
}

/** Nodes are read as A x + b, and written as A (x + b). */
export interface NodeTransform {
  /** A, nine entries by row. */
  readonly scale: readonly number[];
  readonly translate: readonly number[];
}

interface MeshSourceBase {
  /** What its output files are called. */
  readonly basename: string;
  /** For each format, absent if it is not written. */
  readonly outputs: {
    readonly msh?: FileContent;
    readonly vtk?: FileContent;
    readonly dat?: FileContent;
    readonly vtu?: FileContent;
  };
  /** Absent: each variable decides. */
  readonly elementData?: ElementDataFormat;
  /** Of the .msh files written. */
  readonly version: "2.2" | "4.1";
  readonly inputTransform: NodeTransform;
  readonly outputTransform: NodeTransform;
}

export interface MeshFile extends MeshSourceBase {
  readonly kind: "file";
  /** As written: relative to the working directory. A .msh or .geo file, or a polyMesh folder. */
  readonly path: string;
  /** Absent if the file is not read. */
  readonly input?: FileContent;
  /** Absent for the entry `output` if no statement names it. */
  readonly span?: Span;
}

export interface MeshGrid extends MeshSourceBase {
  readonly kind: "grid";
  /** `shape(arguments)` */
  readonly shape: SourceText;
  readonly span: Span;
}

export type MeshSource = MeshFile | MeshGrid;

export interface Glue {
  readonly first: NameReference;
  /** For a mirror, the same as the first. */
  readonly second: NameReference;
  readonly translate: boolean;
  readonly reflect?: 1 | 2 | 3;
  readonly span: Span;
}

export interface MeshMotion {
  readonly expression: SourceText;
  /** `<domain>` if none is given. */
  readonly region: NameReference;
  readonly gives: "displacement" | "velocity";
  readonly span: Span;
}

export interface Overlap {
  /** Cell regions, in rising priority. */
  readonly grids: readonly NameReference[];
  readonly interpolate: readonly NameReference[];
  readonly span: Span;
}

/** Two regions of cells that touch, or two of boundary faces that lie on one surface. Their faces need not match. */
export interface MeshInterface {
  readonly first: NameReference;
  readonly second: NameReference;
  /** The widest gap allowed between the two, as a fraction of a face's size. */
  readonly tolerance?: number;
  readonly span: Span;
}
