import { boundaryMidpoints, type Mesh, type MeshPart } from "@arbalest/mesh";
import type { MshExtraSection } from "@arbalest/msh";
import { type NodeTransform, transformPoints } from "@arbalest/output";
import type { SavedPart } from "./mesh-parts.js";
import { recordSection, type SavedRecord } from "./records.js";

/** A field file lists flat elements, so the true shape of a curved boundary is saved beside them. */
export function curveRecords(mesh: Mesh, parts: readonly MeshPart[], transform: NodeTransform): MshExtraSection[] {
  return parts.flatMap((part, k) => {
    const midpoints = boundaryMidpoints(mesh, part);
    if (!midpoints) return [];
    const { nodes, position, weight } = midpoints;
    return recordSection("curves", { part: k }, [nodes, transformPoints(position, transform), weight]);
  });
}

export function withCurves(parts: readonly SavedPart[], records: readonly SavedRecord<"curves">[]): SavedPart[] {
  return parts.map((part, k) => {
    const { source } = part;
    const record = records.find(({ header }) => header.part === k);
    if (!record || !("msh" in source)) return part;
    const weight = record.reals(2);
    const nodes = record.integers(0, 2 * weight.length);
    if (nodes.some((node) => node < 0 || node >= source.msh.nodeTags.length)) throw record.damaged();
    return { source: { ...source, midpoints: { nodes, position: record.reals(1, 3 * weight.length), weight } } };
  });
}
