import type { StringTable } from "./string-table.js";

const initialStrings: Readonly<Record<string, string>> = {
  batcher: "0",
  batchercomment: "#",
  nobatchercomment: "",
  cylindrical: "0",
  azimuthal: "0",
  radialdim: "0",
  axialdim: "0",
  azimuthaldim: "0",
  radius_c: "1.d0",
  radius_f: "1.d0",
  radius_n: "1.d0",
  cartesiancomment: "",
  cylindricalcomment: "#",
  "reflect=1": "",
  "reflect=2": "",
  "reflect=3": "",
  dimensions: "1,2,3",
  dim1comment: "",
  dim2comment: "",
  dim3comment: "",
};

/** The values in a steady run, and in a transient one. */
const timeStrings: Readonly<Record<string, readonly [string, string]>> = {
  transientcomment: ["#", ""],
  steadystatecomment: ["", "#"],
  transientsimulation: ["0", "1"],
  relsteps: ["0", "0,1"],
  transientflag: ["0", "1"],
  steadystateflag: ["1", "0"],
};

export function createSystemStrings(strings: StringTable): void {
  for (const [name, value] of Object.entries(initialStrings)) strings.set(`<<${name}>>`, value, "global");
  setTransientStrings(strings, false);
}

export function setTransientStrings(strings: StringTable, transient: boolean): void {
  for (const [name, values] of Object.entries(timeStrings)) {
    strings.set(`<<${name}>>`, values[transient ? 1 : 0], "global");
  }
}
