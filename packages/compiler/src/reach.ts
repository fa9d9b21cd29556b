import { type Centring, elementCount, type Mesh } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { type ElementSet, mapImage, stencilImage } from "./element-set.js";
import type { Field } from "./field.js";
import { stencilKey } from "./mesh-algebra.js";
import type { MapSource, StencilSource } from "./mesh-data.js";
import { type MeshDataCache, remember } from "./mesh-data-cache.js";
import type { MeshTerm, Primitive, PrimitiveOf } from "./primitive.js";
import { childrenOf, memoise, postOrder } from "./traversal.js";

/** The elements that each slot can hold at some place in a term. */
export type Reach = Readonly<Partial<Record<Centring, ElementSet>>>;

/** Hears of the elements at which certain fields can be read. */
export interface ReadWatcher {
  watches(field: Field): boolean;
  read(field: Field, elements: ElementSet): void;
}

/** Above this share of the mesh, finding the needed rows costs more than building the rest. */
const mostOfMesh = 0.5;

export function reachOf(region: Region): Reach {
  const { centring, members, mask } = region.storage ?? region;
  return { [centring]: members.length > mostOfMesh * mask.length ? "all" : mask };
}

/** Follows terms through their moves and loops, and tells the cache at which elements each stencil can be used. */
export class ReachTracer {
  private readonly matters: (term: MeshTerm) => boolean;
  private readonly setNumbers = new Map<ElementSet | undefined, number>();
  private readonly images = new Map<string, ElementSet>();
  private readonly visited = new Set<string>();

  /** Without a watcher no kernel is built here: what lies inside one is taken to reach everywhere. */
  constructor(
    private readonly mesh: Mesh,
    private readonly cache: MeshDataCache,
    private readonly watcher?: ReadWatcher,
  ) {
    this.matters = memoise<boolean>((term, of) => {
      if (term.kind !== "atom") return term.operands.some(of);
      const { atom } = term;
      if (atom.kind === "read") return watcher?.watches(atom.field) ?? false;
      return isPartial(stencilOf(atom)) || childrenOf(term).some(of);
    });
  }

  trace(root: MeshTerm, reach: Reach): void {
    if (!this.matters(root)) return;
    const place = [reach.cell, reach.face, reach.node].map((set) => this.numberOf(set)).join();
    for (const term of postOrder(root, (parent) => parent.operands.filter(this.matters))) {
      const visit = `${term.id} ${place}`;
      if (term.kind !== "atom" || this.visited.has(visit)) continue;
      this.visited.add(visit);
      this.tracePrimitive(term.atom, reach);
    }
  }

  private tracePrimitive(atom: Primitive, reach: Reach): void {
    if (atom.kind === "read") {
      this.watcher?.read(atom.field, setAt(reach, atom.field.centring));
    } else if (atom.kind === "move") {
      this.trace(atom.body, { ...reach, [atom.map.to]: this.throughMap(atom.map, setAt(reach, atom.map.from)) });
    } else if (atom.kind === "centre") {
      this.trace(atom.body, { ...reach, cell: "all" });
    } else if (atom.kind === "frozen") {
      this.trace(atom.body, reach);
    } else if (atom.kind === "routine") {
      for (const arg of atom.args) this.trace(arg, reach);
      if (atom.members) this.traceStencil(atom.members.stencil, atom.members.args, reach);
    } else if (atom.kind === "loop") {
      this.traceLoop(atom, reach);
    }
  }

  private traceLoop({ range, start, body }: PrimitiveOf<"loop">, reach: Reach): void {
    this.trace(start, reach);
    if (range.kind === "stencil") this.traceStencil(range.stencil, [body], reach);
    else if (range.kind === "region") this.trace(body, { ...reach, ...reachOf(range.region) });
    else {
      this.trace(body, { ...reach, cell: "all" });
      if (range.gate) this.trace(range.gate, { ...reach, cell: "all", face: "all" });
    }
  }

  private traceStencil(stencil: StencilSource, bodies: readonly MeshTerm[], reach: Reach): void {
    const rows = setAt(reach, stencil.from);
    if (isPartial(stencil)) this.cache.want(stencil, rows);
    if (!bodies.some(this.matters)) return;
    const members = this.throughStencil(stencil, rows);
    for (const body of bodies) this.trace(body, { ...reach, [stencil.to]: members });
  }

  private throughMap(map: MapSource, from: ElementSet): ElementSet {
    if (from === "all") return from;
    return remember(this.images, `${map.key} ${this.numberOf(from)}`, () =>
      mapImage(from, this.cache.map(map), elementCount(this.mesh, map.to)),
    );
  }

  private throughStencil(stencil: StencilSource, rows: ElementSet): ElementSet {
    if (rows === "all" || (isPartial(stencil) && !this.watcher)) return "all";
    return remember(this.images, `${stencilKey(stencil)} ${this.numberOf(rows)}`, () =>
      stencilImage(rows, this.cache.stencil(stencil), elementCount(this.mesh, stencil.to)),
    );
  }

  private numberOf(set: ElementSet | undefined): number {
    return remember(this.setNumbers, set, () => this.setNumbers.size);
  }
}

function setAt(reach: Reach, centring: Centring | "none"): ElementSet {
  return centring === "none" ? "all" : (reach[centring] ?? "all");
}

function stencilOf(atom: Primitive): StencilSource | undefined {
  if (atom.kind === "routine") return atom.members?.stencil;
  return atom.kind === "loop" && atom.range.kind === "stencil" ? atom.range.stencil : undefined;
}

function isPartial(stencil: StencilSource | undefined): boolean {
  return stencil !== undefined && !stencil.family.complete;
}
