import { inputError, type Span } from "@arbalest/diagnostics";
import { describeElement, isBoundaryFace, type Mesh } from "@arbalest/mesh";
import type { OverlapDefinition } from "./definition.js";
import { touchesMarked } from "./grid.js";

/** Refuses grids that are not separate and of one dimension, and interpolation anywhere but on their boundaries. */
export function checkDefinitions(mesh: Mesh, definitions: readonly OverlapDefinition[]): void {
  const taken = new Uint8Array(mesh.cellCount);
  for (const { grids, interpolate, span } of definitions) {
    const isHere = new Uint8Array(mesh.cellCount);
    let dimension: number | undefined;
    for (const { name, members } of grids) {
      const cells = members.filter((cell) => cell < mesh.domainCellCount);
      if (cells.length === 0) {
        throw badGrids(span, `the grid ${name} has no cells`, "name the cells of a mesh, or of a GRID that has name=");
      }
      if (cells.some((cell) => taken[cell] || touchesMarked(mesh, cell, taken))) {
        const help = "give each grid a GRID or MSH_FILE of its own, and list it once";
        throw badGrids(span, `${name} shares cells or faces with another grid`, help);
      }
      dimension ??= mesh.cellDimension[cells[0]];
      if (cells.some((cell) => mesh.cellDimension[cell] !== dimension)) {
        throw badGrids(span, `${name} is not wholly ${dimension}D, as the first grid is`, "use grids of one dimension");
      }
      for (const cell of cells) taken[cell] = isHere[cell] = 1;
    }
    for (const { name, members } of interpolate) {
      const stray = members.find((face) => !isBoundaryFace(mesh, face) || !isHere[mesh.faceDown[face]]);
      if (stray === undefined) continue;
      const message = `${name} has ${describeElement(mesh, "face", stray)}, not on the boundary of these grids`;
      throw badGrids(span, message, "after INTERPOLATE, list the boundaries that lie inside another grid");
    }
  }
}

function badGrids(span: Span | undefined, message: string, help: string): Error {
  return inputError({ code: "overlap/bad-grids", span, message, help });
}
