/** A name such as `<u[l=2,r=1]>`, taken apart. */
export interface ParsedName {
  /** In normal form: `l` before `r`, no blanks between the brackets, and neither index if it is 0. */
  readonly name: string;
  /** Without indices: `<u>`. */
  readonly baseName: string;
  /** Without `l`: `<u[r=1]>`. */
  readonly compoundName: string;
  /** A colon stands for all three values of an index. */
  readonly l: readonly (number | ":")[];
  readonly r: number;
}

const L_INDEX = /(?:^|,)l=((?:\d+|:)(?:,(?:\d+|:))*)(?=,|$)/;
const R_INDEX = /(?:^|,)r=(\d+)(?=,|$)/;

/** Reads a name, given with its angle brackets. A final bracket that holds anything but indices is part of the name. */
export function parseName(text: string): ParsedName {
  const open = text.endsWith("]>") ? text.lastIndexOf("[") : -1;
  const indices = open < 0 ? "" : text.slice(open + 1, -2).replace(/\s/g, "");
  const [lText, rText] = [L_INDEX, R_INDEX].map((pattern) => pattern.exec(indices)?.[1]);
  const rest = indices.replace(L_INDEX, "").replace(R_INDEX, "").replaceAll(",", "");
  if (rest !== "" || (lText === undefined && rText === undefined)) return indexedName(text, [], 0);
  const l = lText?.split(",").map((index) => (index === ":" ? index : Number(index))) ?? [];
  return indexedName(`${text.slice(0, open)}>`, l.length === 1 && l[0] === 0 ? [] : l, Number(rText ?? 0));
}

export function indexedName(baseName: string, l: readonly (number | ":")[], r: number): ParsedName {
  const withIndices = (indices: string[]): string =>
    indices.length > 0 ? `${baseName.slice(0, -1)}[${indices.join(",")}]>` : baseName;
  const rIndex = r > 0 ? [`r=${r}`] : [];
  const lIndex = l.length > 0 ? [`l=${l.join(",")}`] : [];
  return { name: withIndices([...lIndex, ...rIndex]), baseName, compoundName: withIndices(rIndex), l, r };
}

export function colonCount(l: ParsedName["l"]): number {
  return l.filter((index) => index === ":").length;
}

/** The indices `l`, with the given values in place of its colons, from left to right. */
export function fillColons(l: ParsedName["l"], values: readonly number[]): number[] {
  let used = 0;
  return l.map((index) => (index === ":" ? values[used++] : index));
}
