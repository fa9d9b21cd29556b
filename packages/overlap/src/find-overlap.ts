import { ArbalestError, inputError, type Problem } from "@arbalest/diagnostics";
import { interpolationStencil } from "@arbalest/kernels";
import { describePoint, type Mesh, type Stencil } from "@arbalest/mesh";
import type { ThreadPool } from "@arbalest/threads";
import { RoleAssignment } from "./assign-roles.js";
import { checkDefinitions } from "./check-definitions.js";
import { cutHoles } from "./cut-holes.js";
import { listedFaces, type OverlapDefinition, Role } from "./definition.js";
import { Grid } from "./grid.js";
import { type CoveredGrids, Portions } from "./portions.js";

export interface OverlapOptions {
  /** The order of the scheme: 2 (the default), 4 or 6. Interpolation is exact for polynomials of this degree. */
  readonly accuracy?: number;
  /** Interpolate every covered cell, so that it has a past when a moving grid uncovers it. */
  readonly moving?: boolean;
  /** 1 for cells that should be made active only if nothing else will do. */
  readonly unready?: Uint8Array;
  readonly pool?: ThreadPool;
}

/** Cuts holes in overlapping grids and joins them, as they lie now. Too little overlap is an error that says where. */
export function findOverlap(
  mesh: Mesh,
  definitions: readonly OverlapDefinition[],
  options: OverlapOptions = {},
): Overlap {
  checkDefinitions(mesh, definitions);
  try {
    return new Overlap(mesh, definitions, options);
  } catch (error) {
    if (!(error instanceof ArbalestError)) throw error;
    return new Overlap(mesh, definitions, options, error.diagnostics[0]);
  }
}

interface Assembly extends CoveredGrids {
  readonly definition: OverlapDefinition;
}

export class Overlap {
  /** The `Role` of each cell. */
  readonly role: Uint8Array;
  /** For each interpolated cell, the active cell of another grid in which it lies; otherwise −1. */
  readonly donor: Int32Array;
  /** For each interpolated cell, the weights that give its value from another grid. Other rows are empty. */
  readonly interpolation: Stencil;
  private readonly assemblies: Assembly[] = [];
  private readonly accuracy: number;
  private readonly knownPortions: { cell?: Portions; face?: Portions } = {};

  constructor(
    private readonly mesh: Mesh,
    definitions: readonly OverlapDefinition[],
    private readonly options: OverlapOptions,
    /** Why the cells on artificial boundaries could not be interpolated too, if so. That costs accuracy. */
    readonly narrowing?: Problem,
  ) {
    this.accuracy = options.accuracy ?? 2;
    this.role = new Uint8Array(mesh.cellCount);
    this.donor = new Int32Array(mesh.cellCount).fill(-1);
    const layers = this.accuracy / 2 + 1;
    const widths = { overlap: layers, fringe: options.moving ? Number.POSITIVE_INFINITY : layers };
    for (const definition of definitions) {
      const isListed = listedFaces(mesh.faceCount, definition);
      const grids = definition.grids.map((cells) => new Grid(mesh, cells, isListed, !narrowing));
      const cover = cutHoles(mesh, grids);
      this.assemblies.push({ definition, grids, cover });
      const allRim = grids.find(({ cells }) => cells.length === 0);
      if (allRim) throw this.tooLittle(allRim.surrounding[0], "its grid is too thin");
      new RoleAssignment(mesh, grids, cover, this, (cell, reason) => this.tooLittle(cell, reason)).assign(
        widths,
        options.unready,
      );
    }
    this.interpolation = this.fit();
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      if (this.donor[cell] < 0 || this.interpolation.rowStart[cell + 1] > this.interpolation.rowStart[cell]) continue;
      if (this.role[cell] === Role.fringe) throw this.tooThin(cell);
      this.role[cell] = Role.hole;
      this.donor[cell] = -1;
    }
  }

  /** As `interpolation`, for a field that exists only on the marked cells. */
  interpolationWithin(mask: Uint8Array): Stencil {
    if (this.interpolation.index.every((cell) => mask[cell])) return this.interpolation;
    const stencil = this.fit(mask);
    const lacking = this.donor.findIndex(
      (donor, cell) => donor >= 0 && mask[cell] !== 0 && stencil.rowStart[cell + 1] === stencil.rowStart[cell],
    );
    if (lacking < 0) return stencil;
    throw mask[this.donor[lacking]]
      ? this.tooThin(lacking)
      : this.tooLittle(lacking, "the field does not exist on the other grid there");
  }

  /** The part of each cell or face that an integral should count, so that overlapped space is counted once. */
  portions(centring: "cell" | "face"): Portions {
    this.knownPortions[centring] ??= new Portions(this.mesh, centring, this.assemblies, this.role);
    return this.knownPortions[centring];
  }

  private fit(mask?: Uint8Array): Stencil {
    const { mesh, role, donor } = this;
    const holes = role.map((each, cell) =>
      (each === Role.active || each === Role.fringe) && mask?.[cell] !== 0 ? 0 : 1,
    );
    const donors = mask ? donor.map((each, cell) => (mask[cell] ? each : -1)) : donor;
    return interpolationStencil(withoutMirrors(mesh), mesh.cellX, donors, {
      degree: this.accuracy,
      holes,
      strict: true,
      pool: this.options.pool,
    });
  }

  private tooThin(cell: number): Error {
    const { name } = this.placeOf(this.donor[cell]).grid;
    return this.tooLittle(cell, `${name} has too few cells there for interpolation at accuracy ${this.accuracy}`);
  }

  private tooLittle(cell: number, reason: string): Error {
    const { grid, span } = this.placeOf(cell);
    const position = describePoint(this.mesh.cellX.subarray(3 * cell, 3 * cell + 3));
    const what = cell < this.mesh.domainCellCount ? "a cell" : "the boundary";
    return inputError({
      code: "overlap/too-little",
      span,
      message: `too little overlap at ${position}: ${what} of ${grid.name} must be interpolated there, but ${reason}`,
      help: `let the grids share at least ${this.accuracy + 2} cells there, and check the list after INTERPOLATE`,
    });
  }

  private placeOf(cell: number): { grid: Grid; span: OverlapDefinition["span"] } {
    const places = this.assemblies.flatMap(({ grids, definition }) =>
      grids.map((grid) => ({ grid, span: definition.span })),
    );
    return places.find(({ grid }) => grid.owns(cell)) ?? places[0];
  }
}

/** A mirror image of a field may have the opposite sign, which is not known here, so none is interpolated from. */
function withoutMirrors(mesh: Mesh): Mesh {
  const { glue } = mesh;
  if (!glue?.reflect.some((direction) => direction > 0)) return mesh;
  const partner = glue.partner.map((face, k) => (glue.reflect[k] > 0 ? -1 : face));
  return { ...mesh, glue: { partner, reflect: new Uint8Array(mesh.faceCount) } };
}
