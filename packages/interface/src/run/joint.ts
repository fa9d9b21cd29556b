import { inputError, type Problem } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { describeElement, isBoundaryFace, type Mesh } from "@arbalest/mesh";
import { Region, type RegionSet } from "@arbalest/regions";
import { type Contact, findContacts } from "../contacts.js";

export type Statement = Model["interfaces"][number];

/** A face that is named must have this share of its area against the other side. */
const leastCover = 0.5;
/** Faces that share less than this of the smaller one only graze each other, where a contact ends. */
const grazing = 1e-3;

/** `<solid to fluid>` and `<fluid to solid>`. */
export function sideNames({ first, second }: Statement): string[] {
  const [a, b] = [first, second].map(({ name }) => name.slice(1, -1));
  return [`<${a} to ${b}>`, `<${b} to ${a}>`];
}

/** The two regions that a statement names. */
export function namedRegions({ first, second, span }: Statement, regions: RegionSet): Region[] {
  const [a, b] = [first, second].map(({ name, span }) => regions.get(name, span));
  const refuse = (message: string): Error =>
    inputError({
      code: "interface/bad-regions",
      span,
      message,
      help: "name two static regions of cells, or two of boundary faces, that have no member in common",
    });
  if (a.centring !== b.centring || a.centring === "node") {
    throw refuse(`${a.name} holds ${a.centring}s, and ${b.name} holds ${b.centring}s`);
  }
  for (const { name, storage } of [a, b]) if (storage) throw refuse(`the members of ${name} change during the run`);
  if (a.members.some((element) => b.mask[element])) throw refuse(`${a.name} and ${b.name} have members in common`);
  return [a, b];
}

/** The two sides of one `INTERFACE`. */
export class Joint {
  readonly sides: readonly Region[];
  private readonly namesFaces: boolean;

  constructor(
    readonly statement: Statement,
    private readonly mesh: Mesh,
    regions: RegionSet,
  ) {
    const named = namedRegions(statement, regions);
    this.namesFaces = named[0].centring === "face";
    const faces = this.namesFaces ? named.map((region) => this.boundaryFaces(region)) : this.touchingFaces(named);
    this.sides = sideNames(statement).map((name, k) => new Region(name, "face", mesh.faceCount).assign(faces[k]));
    if (faces.every(({ length }) => length > 0)) return;
    throw inputError(this.apart(`${named[0].name} and ${named[1].name} do not touch`));
  }

  /** For the mesh as it now lies. @param fail makes the error for a face that has nothing opposite it */
  contacts(fail: (problem: Problem) => Error): Contact[] {
    const { mesh, sides, statement } = this;
    const contacts = findContacts(mesh, sides[0].members, sides[1].members, statement.tolerance);
    const covered = new Float64Array(mesh.faceCount);
    for (const { faces, area } of contacts) for (const face of faces) covered[face] += area;
    const least = this.namesFaces ? leastCover : 0;
    const names = [statement.first.name, statement.second.name];
    for (const [k, { members }] of sides.entries()) {
      const bare = members.find((face) => covered[face] <= least * mesh.faceArea[face]);
      if (bare === undefined) continue;
      const face = describeElement(mesh, "face", bare);
      throw fail(this.apart(`${face}, of ${names[k]}, does not lie against ${names[1 - k]}`));
    }
    return contacts;
  }

  private apart(message: string): Problem {
    const { span, tolerance = 0.1 } = this.statement;
    const partly = this.namesFaces ? "; if they touch only in part, name the two cell regions instead" : "";
    return {
      code: "interface/apart",
      span,
      message,
      help: `check where the two lie, or allow a wider gap with tolerance=${partly}`,
      notes: [`the gap may be up to ${tolerance} of a face's width`],
    };
  }

  private boundaryFaces({ name, members }: Region): Int32Array {
    const inner = members.find((face) => !isBoundaryFace(this.mesh, face));
    if (inner === undefined) return members;
    throw inputError({
      code: "interface/not-on-boundary",
      span: this.statement.span,
      message: `${describeElement(this.mesh, "face", inner)}, of ${name}, is not on the boundary of the mesh`,
      help: "to part one mesh, name the cell regions on the two sides: INTERFACE <solid> <fluid>",
    });
  }

  private touchingFaces(cells: readonly Region[]): Int32Array[] {
    const { mesh, statement } = this;
    const uncut = facesBetween(mesh, cells).indexOf(1);
    if (uncut >= 0) {
      throw inputError({
        code: "interface/cannot-cut",
        span: statement.span,
        message: `the mesh does not come apart at ${describeElement(mesh, "face", uncut)}`,
        help: "other cells hold all its nodes together: refine it there, or give those cells an INTERFACE too",
      });
    }
    const all = new Int32Array(mesh.faceCount).map((_, face) => face);
    const outlines = cells.map(({ mask }) =>
      all.filter((face) => isBoundaryFace(mesh, face) && mask[mesh.faceDown[face]]),
    );
    const touches = new Uint8Array(mesh.faceCount);
    for (const { faces, area } of findContacts(mesh, outlines[0], outlines[1], statement.tolerance)) {
      const smaller = Math.min(...faces.map((face) => mesh.faceArea[face]));
      if (area > grazing * smaller) for (const face of faces) touches[face] = 1;
    }
    return outlines.map((faces) => faces.filter((face) => touches[face]));
  }
}

/** 1 for each interior face that has one of two cell regions on each side. */
export function facesBetween(mesh: Mesh, [{ mask: a }, { mask: b }]: readonly Region[]): Uint8Array {
  const { faceDown, faceUp, glue } = mesh;
  return new Uint8Array(mesh.faceCount).map((_, face) => {
    if (isBoundaryFace(mesh, face) || (glue && glue.partner[face] >= 0)) return 0;
    return (a[faceDown[face]] & b[faceUp[face]]) | (b[faceDown[face]] & a[faceUp[face]]);
  });
}
