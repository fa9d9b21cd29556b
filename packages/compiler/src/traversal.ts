import type { Field } from "./field.js";
import type { MeshTerm } from "./primitive.js";

/** The operands of a term, or the terms inside its primitive. */
export function childrenOf(term: MeshTerm): readonly MeshTerm[] {
  if (term.kind !== "atom") return term.operands;
  const { atom } = term;
  switch (atom.kind) {
    case "move":
    case "centre":
    case "frozen":
      return [atom.body];
    case "loop":
      return [atom.start, atom.body, ...(atom.range.kind === "walk" && atom.range.gate ? [atom.range.gate] : [])];
    case "routine":
      return [...atom.args, ...(atom.members?.args ?? [])];
    default:
      return [];
  }
}

/** The terms reached from `root` through `next`, each once and after all that it leads to. Uses no recursion. */
export function postOrder(root: MeshTerm, next: (term: MeshTerm) => readonly MeshTerm[] = childrenOf): MeshTerm[] {
  const order: MeshTerm[] = [];
  const seen = new Set([root]);
  const path = [{ term: root, children: next(root), done: 0 }];
  while (path.length > 0) {
    const top = path[path.length - 1];
    if (top.done === top.children.length) {
      order.push(top.term);
      path.pop();
      continue;
    }
    const child = top.children[top.done++];
    if (seen.has(child)) continue;
    seen.add(child);
    path.push({ term: child, children: next(child), done: 0 });
  }
  return order;
}

/** Every field that a term can read. */
export function fieldsRead(root: MeshTerm): Field[] {
  return postOrder(root).flatMap((term) =>
    term.kind === "atom" && term.atom.kind === "read" ? [term.atom.field] : [],
  );
}

/** Remembers a property that follows from the same property of a term's children. */
export function memoise<T>(derive: (term: MeshTerm, of: (child: MeshTerm) => T) => T): (term: MeshTerm) => T {
  const known = new WeakMap<MeshTerm, T>();
  const of = (term: MeshTerm): T => {
    if (!known.has(term)) {
      const unknownBelow = postOrder(term, (parent) => childrenOf(parent).filter((child) => !known.has(child)));
      for (const below of unknownBelow) known.set(below, derive(below, of));
    }
    return known.get(term) as T;
  };
  return of;
}
