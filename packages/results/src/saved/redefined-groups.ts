import type { SavedPart } from "./mesh-parts.js";

/**
 * A field file lists the input's static regions as groups. When the input defines them again, the saved ones are left
 * out: they would only be replaced, with a warning for each.
 */
export function withoutGroups({ source, tags }: SavedPart, names: ReadonlySet<string>): SavedPart {
  if ("polyhedra" in source) {
    const groups = source.polyhedra.groups.filter(({ name }) => !names.has(name));
    return { source: { ...source, polyhedra: { ...source.polyhedra, groups } }, tags };
  }
  const { elements, physicalNames } = source.msh;
  const dropped = new Set(physicalNames.filter(({ name }) => names.has(name)).map(({ tag }) => tag));
  const kept = physicalNames.filter(({ name }) => !names.has(name));
  // A mesh that is saved under its own name keeps its numbers, and two dimensions may then share one.
  if (dropped.size === 0 || kept.some(({ tag }) => dropped.has(tag))) return { source };
  const group = elements.group.map((tag) => (dropped.has(tag) ? 0 : tag));
  return { source: { ...source, msh: { ...source.msh, elements: { ...elements, group }, physicalNames: kept } } };
}
