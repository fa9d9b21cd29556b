import { nearestCells, type Partition } from "@arbalest/compiler";
import { type Centring, elementCount, type Mesh } from "@arbalest/mesh";
import { sharedUint8 } from "@arbalest/threads";
import type { Team } from "./team.js";

/** A face or node belongs to the owner of the cell that the Jacobian's layout ties it to. */
export class MeshPartition implements Partition {
  readonly rank: number;
  readonly size: number;
  private readonly ownersByCentring: Partial<Record<Centring, Int32Array>>;
  private readonly masks: Partial<Record<Centring, Uint8Array>> = {};

  constructor(
    private readonly mesh: Mesh,
    cellOwner: Int32Array,
    private readonly team: Team,
  ) {
    this.rank = team.rank;
    this.size = team.size;
    this.ownersByCentring = { cell: cellOwner };
  }

  owners(centring: Centring): Int32Array {
    this.ownersByCentring[centring] ??= ownersThroughCells(this.mesh, centring, this.owners("cell"));
    return this.ownersByCentring[centring];
  }

  owned(centring: Centring): Uint8Array {
    this.masks[centring] ??= maskOf(this.owners(centring), this.rank);
    return this.masks[centring];
  }

  sum(values: Float64Array): void {
    this.team.sum(values);
  }

  maximum(values: Float64Array): void {
    this.team.maximum(values);
  }

  gather(values: Float64Array, start: Int32Array): void {
    this.team.gather(values, start);
  }
}

function ownersThroughCells(mesh: Mesh, centring: Centring, cellOwner: Int32Array): Int32Array {
  const elements = new Int32Array(elementCount(mesh, centring));
  for (let element = 0; element < elements.length; element++) elements[element] = element;
  const owners = nearestCells(mesh, centring, elements);
  for (let element = 0; element < owners.length; element++) owners[element] = cellOwner[owners[element]];
  return owners;
}

function maskOf(owners: Int32Array, rank: number): Uint8Array {
  const mask = sharedUint8(owners.length);
  for (let element = 0; element < owners.length; element++) mask[element] = owners[element] === rank ? 1 : 0;
  return mask;
}
