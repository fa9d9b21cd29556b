import type { Field } from "@arbalest/compiler";
import type { Region } from "@arbalest/regions";

/** Copies of some fields and of the members of some regions. */
export class Snapshot {
  private readonly values: Float64Array[];
  private members: Int32Array[] = [];

  constructor(
    private readonly fields: readonly Field[],
    private readonly regions: readonly Region[],
  ) {
    this.values = fields.map(({ values }) => new Float64Array(values.length));
  }

  take(): this {
    for (const [k, field] of this.fields.entries()) this.values[k].set(field.values);
    // A region gets a new array when its members change.
    this.members = this.regions.map(({ members }) => members);
    return this;
  }

  restore(): void {
    for (const [k, field] of this.fields.entries()) {
      field.values.set(this.values[k]);
      field.touch();
    }
    for (const [k, region] of this.regions.entries()) region.assign(this.members[k]);
  }
}
