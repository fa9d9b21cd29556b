import type { PhaseClock } from "@arbalest/diagnostics";
import type { Stencil } from "@arbalest/mesh";
import type { ThreadPool } from "@arbalest/threads";
import { contains, type ElementSet, unite } from "./element-set.js";
import type { MapSource, StencilSource, TableSource } from "./mesh-data.js";

type Table = ReturnType<TableSource["build"]>;

interface StencilState {
  wanted: ElementSet;
  /** Absent until built, and again once more rows are wanted than it has. */
  built?: Stencil;
}

/** Builds each table, map and stencil once, when it is first read. */
export class MeshDataCache {
  /** Rises whenever the geometry changes. */
  version = 0;
  private readonly tables = new Map<string, Table>();
  private readonly maps = new Map<string, Int32Array>();
  private readonly families = new Map<string, Map<string, StencilState>>();
  private readonly partialFamilies = new Set<string>();

  constructor(
    private readonly clock: PhaseClock,
    private readonly pool: ThreadPool,
  ) {}

  table(source: TableSource): Table {
    return remember(this.tables, source.key, () => this.clock.time("mesh", () => source.build(this.pool)));
  }

  map(source: MapSource): Int32Array {
    return remember(this.maps, source.key, () => this.clock.time("mesh", () => source.build()));
  }

  /** Asks that the stencil have at least these rows from now on. */
  want(source: StencilSource, rows: ElementSet): void {
    const variants = this.variantsOf(source);
    const state = variants.get(source.variant);
    if (state && contains(state.wanted, rows)) return;
    variants.set(source.variant, { wanted: state ? unite(state.wanted, rows) : rows });
  }

  stencil(source: StencilSource): Stencil {
    const variants = this.variantsOf(source);
    const state = remember(variants, source.variant, (): StencilState => ({ wanted: "all" }));
    if (!state.built) {
      const pending = [...variants].filter(([, { built }]) => !built);
      const requests = pending.map(([variant, { wanted }]) => ({
        variant,
        centres: wanted === "all" ? undefined : wanted,
      }));
      const stencils = this.clock.time("kernels", () => source.family.build(requests));
      for (const [k, [, waiting]] of pending.entries()) waiting.built = stencils[k];
    }
    return state.built as Stencil;
  }

  /** The entries of the stencils that are built only where they are wanted. */
  kernelEntryCount(): number {
    const states = [...this.partialFamilies].flatMap((key) => [...(this.families.get(key)?.values() ?? [])]);
    return states.reduce((total, { built }) => total + (built?.index.length ?? 0), 0);
  }

  geometryChanged(): void {
    this.version++;
    this.tables.clear();
    this.maps.clear();
    for (const variants of this.families.values()) for (const state of variants.values()) state.built = undefined;
  }

  private variantsOf({ family }: StencilSource): Map<string, StencilState> {
    if (!family.complete) this.partialFamilies.add(family.key);
    return remember(this.families, family.key, () => new Map());
  }
}

export function remember<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Value;
}
