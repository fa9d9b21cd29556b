import type { CompiledSystem, Field, FieldVector } from "@arbalest/compiler";
import { inputError, type Problem } from "@arbalest/diagnostics";
import type { Mesh } from "@arbalest/mesh";
import type { Setup } from "../setup/set-up.js";

export interface VariableCount {
  readonly name: string;
  /** Absent if the variable is none centred. */
  readonly region?: string;
  readonly count: number;
}

export function countsOf({ fields, start }: FieldVector): VariableCount[] {
  return fields.map(({ name, region }, f) => ({ name, region: region?.name, count: start[f + 1] - start[f] }));
}

export function requireEqualCounts(setup: Setup, system: CompiledSystem): void {
  const problem = compareCounts(setup, system);
  if (problem) throw inputError(problem);
}

export function compareCounts({ mesh, lowered, model }: Setup, system: CompiledSystem): Problem | undefined {
  const { rows, columns } = system;
  if (rows.size === columns.size) return undefined;
  const table = [
    ...countsOf(columns).map((entry) => ({ kind: "unknown ", ...entry })),
    ...countsOf(rows).map((entry) => ({ kind: "equation", ...entry })),
  ];
  const width = Math.max(...table.map(({ count }) => String(count).length));
  const lines = table.map(
    ({ kind, count, name, region }) =>
      `${kind} ${String(count).padStart(width)}  ${name}${region ? ` on ${region}` : ""}`,
  );
  const boundaries = unbalancedBoundaries(mesh, system);
  const isShort = rows.size < columns.size;
  const difference = `${Math.abs(rows.size - columns.size)} too ${isShort ? "few" : "many"}`;
  const overlapHint = "with OVERLAP, equations stand on <active cells> and <physical boundaries>";
  const hints = model.overlaps.length > 0 && !isShort ? [overlapHint, ...boundaries] : boundaries;
  const [suspect] = isShort ? columns.fields : rows.fields;
  return {
    code: "run/count-mismatch",
    span: lowered.find(suspect.name)?.definition.span,
    message: `there are ${columns.size} unknown values but ${rows.size} equations, ${difference}`,
    help:
      hints.join("; ") || "each value needs one equation, and a cell unknown has a value on every boundary face too",
    notes: lines,
  };
}

/** A sentence for each boundary on which the numbers of unknowns and of conditions differ. */
export function unbalancedBoundaries(mesh: Mesh, { rows, columns }: CompiledSystem): string[] {
  const isBoundary = (face: number): boolean => mesh.faceUp[face] >= mesh.domainCellCount;
  const standingOn = (fields: readonly Field[], face: number): string[] =>
    fields
      .filter(
        ({ centring, region }) => centring !== "node" && region?.mask[centring === "cell" ? mesh.faceUp[face] : face],
      )
      .map(({ name }) => name);
  const isUnbalanced = (face: number): boolean =>
    isBoundary(face) && standingOn(columns.fields, face).length !== standingOn(rows.fields, face).length;

  const faceGroups = mesh.groups.filter(({ centring }) => centring === "face");
  const isNamed = new Uint8Array(mesh.faceCount);
  for (const { members } of faceGroups) for (const face of members) isNamed[face] = 1;
  const unnamed: number[] = [];
  for (let face = 0; face < mesh.faceCount; face++) if (!isNamed[face] && isBoundary(face)) unnamed.push(face);

  const boundaries = [...faceGroups, { name: "the boundary that has no name", members: Int32Array.from(unnamed) }];
  return boundaries.flatMap(({ name, members }) => {
    const faces = members.filter(isUnbalanced);
    if (faces.length === 0) return [];
    const [unknowns, equations] = [columns, rows].map(({ fields }) => standingOn(fields, faces[0]));
    const where = faces.length < members.length ? `${faces.length} of the ${members.length} faces of ${name}` : name;
    const conditions = ["is no condition", "is the condition", "are the conditions"][Math.min(equations.length, 2)];
    const listed = equations.length > 0 ? ` ${equations.join(", ")}` : "";
    return [`on ${where} there ${conditions}${listed} for ${unknowns.join(", ") || "no unknown"}`];
  });
}
