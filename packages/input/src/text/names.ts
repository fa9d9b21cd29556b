import { indexedName, type ParsedName, parseName } from "@arbalest/expression";

export { type ParsedName, parseName };

/** The scalars that a name stands for, by row, each with the values that its colons take. */
export function componentsOf(whole: ParsedName): { name: ParsedName; pick: number[] }[] {
  let components: { l: number[]; pick: number[] }[] = [{ l: [], pick: [] }];
  for (const index of whole.l) {
    components = components.flatMap(({ l, pick }) =>
      index === ":" ? [1, 2, 3].map((i) => ({ l: [...l, i], pick: [...pick, i] })) : [{ l: [...l, index], pick }],
    );
  }
  return components.map(({ l, pick }) => ({
    name: indexedName(whole.baseName, l, whole.r),
    pick,
  }));
}

/** A region's name in normal form, with the old spellings of system regions (`<all cells>`) made new. */
export function normaliseRegionName(written: string): string {
  const joined = written.replace(/^<(all|domain|boundary) (cells|faces|nodes)>$/, "<$1$2>");
  if (joined === "<domaincells>") return "<domain>";
  if (joined === "<boundaryfaces>") return "<boundaries>";
  return parseName(joined).name;
}
