import { type Mesh, ownerCell } from "@arbalest/mesh";
import type { Cover } from "./cut-holes.js";
import { Role } from "./definition.js";
import { cellAcross, type Grid, touchesMarked } from "./grid.js";
import { vectorAt } from "./vectors.js";

export interface Roles {
  readonly role: Uint8Array;
  /** For a fringe cell, the active cell of another grid in which it lies; otherwise −1. */
  readonly donor: Int32Array;
}

export interface Widths {
  /** How many layers of active cells a grid keeps under the grids above it, where it has them. */
  readonly overlap: number;
  /** How many layers beyond those are interpolated, where they can be. */
  readonly fringe: number;
}

/** Makes the error for a cell that cannot be interpolated. */
export type TooLittle = (cell: number, reason: string) => Error;

/**
 * Settles each grid in turn, from the highest. Its active cells are those that no higher grid can stand in for, those
 * that the higher grids' fringes lie in, and some layers round both, which keep the interpolation mostly explicit.
 */
export class RoleAssignment {
  /** 1 for each cell that a higher grid interpolates from. */
  private readonly isWanted: Uint8Array;
  private readonly fringe: number[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly grids: readonly Grid[],
    private readonly cover: Cover,
    private readonly roles: Roles,
    private readonly tooLittle: TooLittle,
  ) {
    this.isWanted = new Uint8Array(mesh.domainCellCount);
  }

  assign(widths: Widths, unready?: Uint8Array): void {
    for (const grid of this.grids.toReversed()) {
      this.activate(grid, widths.overlap, unready);
      this.addFringe(grid);
    }
    for (const grid of this.grids) this.addOuterFringe(grid, widths.fringe);
    const { role, donor } = this.roles;
    const stranded = this.fringe.find((cell) => role[donor[cell]] !== Role.active);
    if (stranded !== undefined) {
      throw this.tooLittle(
        stranded,
        `the cell of ${this.gridOf(donor[stranded]).name} there is at the very edge of a hole`,
      );
    }
  }

  private activate(grid: Grid, layers: number, unready: Uint8Array | undefined): void {
    const { role } = this.roles;
    for (const cell of grid.surrounding) role[cell] = Role.hole;
    for (const cell of grid.cells) {
      const isNeeded = this.isWanted[cell] || this.coveringDonor(cell) < 0;
      role[cell] = isNeeded && this.isClearOfHoles(cell) ? Role.active : Role.hole;
    }
    this.growLayers(grid, layers, (cell, layer) => {
      // The first layer holds the cells that are only partly covered, which integrals need.
      if ((layer === 0 || !unready?.[cell]) && this.isClearOfHoles(cell) && this.hasDonorsAtBoundary(grid, cell))
        role[cell] = Role.active;
    });
  }

  private addFringe(grid: Grid): void {
    const { mesh } = this;
    const { role, donor } = this.roles;
    const { rowStart, index } = mesh.cellFaces;
    for (const cell of grid.cells) {
      if (role[cell] !== Role.active) continue;
      for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) {
        const other = cellAcross(mesh, index[k], cell);
        if (other >= mesh.domainCellCount && !grid.isArtificial[index[k]]) role[other] = Role.active;
        if (role[other] !== Role.hole) continue;
        donor[other] = this.findDonor(grid, other);
        if (donor[other] < 0) throw this.tooLittle(other, this.whyNoDonor(grid, other));
        role[other] = Role.fringe;
        this.isWanted[donor[other]] = 1;
        this.fringe.push(other);
      }
    }
    const orphan = grid.cells.find(
      (cell) => role[cell] === Role.hole && !this.cover.cut[cell] && this.cover.above[cell] < 0,
    );
    if (orphan !== undefined && this.findDonor(grid, orphan) < 0) {
      throw this.tooLittle(orphan, "it is next to a hole, and no other grid covers it");
    }
  }

  private addOuterFringe(grid: Grid, layers: number): void {
    const { mesh } = this;
    const { role, donor } = this.roles;
    const interpolate = (cell: number, from: number): void => {
      if (from < 0 || role[from] !== Role.active) return;
      role[cell] = Role.outerFringe;
      donor[cell] = from;
    };
    const enter = (cell: number): void => interpolate(cell, this.coveringDonor(cell));
    if (Number.isFinite(layers)) this.growLayers(grid, layers - 1, enter);
    else for (const cell of grid.cells) if (role[cell] === Role.hole) enter(cell);
    for (const cell of grid.surrounding) {
      const isStranded = cell >= mesh.domainCellCount && role[ownerCell(mesh, cell)] === Role.hole;
      if (role[cell] === Role.hole && !isStranded) interpolate(cell, this.findDonor(grid, cell));
    }
  }

  /** Offers `enter` each hole that shares a node with a cell in use, so many times over. */
  private growLayers({ cells }: Grid, layers: number, enter: (cell: number, layer: number) => void): void {
    const { rowStart, index } = this.mesh.cellNodes;
    const { role } = this.roles;
    const holes = cells.filter((cell) => role[cell] === Role.hole && !this.cover.cut[cell]);
    if (holes.length === 0) return;
    const isReached = new Uint8Array(this.mesh.nodeCount);
    for (let layer = 0; layer < layers; layer++) {
      for (const cell of layer === 0 ? cells : holes) {
        if (role[cell] !== Role.hole) for (let k = rowStart[cell]; k < rowStart[cell + 1]; k++) isReached[index[k]] = 1;
      }
      for (const cell of holes) {
        let k = rowStart[cell];
        while (k < rowStart[cell + 1] && !isReached[index[k]]) k++;
        if (k < rowStart[cell + 1] && role[cell] === Role.hole) enter(cell, layer);
      }
    }
  }

  private isClearOfHoles(cell: number): boolean {
    return !this.cover.cut[cell] && !touchesMarked(this.mesh, cell, this.cover.cut);
  }

  private hasDonorsAtBoundary(grid: Grid, cell: number): boolean {
    const { cellFaces } = this.mesh;
    for (let k = cellFaces.rowStart[cell]; k < cellFaces.rowStart[cell + 1]; k++) {
      const face = cellFaces.index[k];
      if (grid.isArtificial[face] && this.findDonor(grid, cellAcross(this.mesh, face, cell)) < 0) return false;
    }
    return true;
  }

  /** The cell of a higher grid that can stand in for a domain cell, or −1. */
  private coveringDonor(cell: number): number {
    const { cellX } = this.mesh;
    const above = this.cover.above[cell];
    if (above < 0) return -1;
    return this.gridOf(above).isDeepIn(above, cellX[3 * cell], cellX[3 * cell + 1], cellX[3 * cell + 2]) ? above : -1;
  }

  /** The cell of the highest other grid in which a cell lies well inside, or −1. */
  private findDonor(own: Grid, cell: number): number {
    const point = vectorAt(this.mesh.cellX, cell);
    const { role } = this.roles;
    for (const grid of this.grids.toReversed()) {
      const container = grid === own ? -1 : grid.locateNearWall(point);
      if (container < 0 || !this.isClearOfHoles(container) || !grid.isDeepIn(container, ...point)) continue;
      // A lower grid has no roles yet, and will make the cell active.
      if (role[container] === Role.active || role[container] === Role.unrelated) return container;
    }
    return -1;
  }

  private whyNoDonor(own: Grid, cell: number): string {
    const point = vectorAt(this.mesh.cellX, cell);
    for (const grid of this.grids.toReversed()) {
      const container = grid === own ? -1 : grid.locateNearWall(point);
      if (container < 0) continue;
      const edge = this.isClearOfHoles(container) ? "its own interpolated boundary" : "a hole";
      return `it lies in ${grid.name}, but too near ${edge}`;
    }
    return "it lies in no other grid";
  }

  private gridOf(cell: number): Grid {
    return this.grids.find(({ mask }) => mask[cell]) ?? this.grids[0];
  }
}
