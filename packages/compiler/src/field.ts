import { type Centring, elementCount, type Mesh } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { sharedFloat64 } from "@arbalest/threads";

let fieldCount = 0;

/** One stored number for each element of a region, or a single number if there is no region. */
export class Field {
  readonly id = fieldCount++;
  readonly centring: Centring | "none";
  /** Indexed by element of the whole mesh, and 0 until written. A none-centred field has one entry. */
  readonly values: Float64Array;
  /** Tells what depends on the values that they have changed. */
  version = 0;

  /** Reading the field outside `region` stops a run; outside a dynamic region but within its storage it gives 0. */
  constructor(
    readonly name: string,
    mesh: Mesh,
    readonly region?: Region,
  ) {
    this.centring = region?.centring ?? "none";
    this.values = sharedFloat64(region ? elementCount(mesh, region.centring) : 1);
  }

  /** Call after writing to `values` directly. A none-centred field does not need it. */
  touch(): void {
    this.version++;
  }
}
