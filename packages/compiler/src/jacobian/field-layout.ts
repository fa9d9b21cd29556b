import type { FieldElement, FieldVector } from "../compiler-api.js";
import type { Field } from "../field.js";
import { type Numbering, numberMembers } from "./numbering.js";

const singleMember = Int32Array.of(0);

/** Fields end to end, as their regions stood when it was made. */
export class FieldLayout implements FieldVector {
  readonly size: number;
  readonly start: Int32Array;
  readonly members: readonly Int32Array[];
  readonly numberings: readonly Numbering[];

  constructor(readonly fields: readonly Field[]) {
    this.members = fields.map(membersOf);
    this.start = new Int32Array(fields.length + 1);
    for (const [f, { length }] of this.members.entries()) this.start[f + 1] = this.start[f] + length;
    this.size = this.start[fields.length];
    this.numberings = fields.map(({ region }, f) => numberMembers(region, this.start[f]));
  }

  /** False once a region has changed. */
  isCurrent(): boolean {
    return this.fields.every((field, f) => membersOf(field) === this.members[f]);
  }

  gather(vector: Float64Array): void {
    for (const [f, { values }] of this.fields.entries()) gather(values, this.members[f], vector, this.start[f]);
  }

  scatter(vector: Float64Array): void {
    for (const [f, field] of this.fields.entries()) {
      scatter(vector, this.start[f], field.values, this.members[f]);
      field.touch();
    }
  }

  locate(index: number): FieldElement {
    const f = this.start.findIndex((start) => start > index) - 1;
    return { field: this.fields[f], element: this.members[f][index - this.start[f]] };
  }
}

function membersOf({ region }: Field): Int32Array {
  return region?.members ?? singleMember;
}

function gather(values: Float64Array, members: Int32Array, vector: Float64Array, start: number): void {
  for (let k = 0; k < members.length; k++) vector[start + k] = values[members[k]];
}

function scatter(vector: Float64Array, start: number, values: Float64Array, members: Int32Array): void {
  for (let k = 0; k < members.length; k++) values[members[k]] = vector[start + k];
}
