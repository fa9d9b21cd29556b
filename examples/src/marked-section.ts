import { readFileSync, writeFileSync } from "node:fs";

export interface SectionResult {
  readonly markdown: string;
  /** A line for each result that is out of tolerance. */
  readonly failures: readonly string[];
}

/** A further part of docs/validation.md, between the lines `<!-- name: start -->` and `<!-- name: end -->`. */
export interface Section {
  /** Also selects it on the command line. */
  readonly name: string;
  run(settings: { readonly threads?: number }): Promise<SectionResult>;
}

/** Rewrites the text of a page between `<!-- name: start -->` and `<!-- name: end -->`. */
export function rewriteSection(path: string, name: string, rewrite: (present: string) => string): void {
  const page = readFileSync(path, "utf8");
  const [opener, closer] = [`<!-- ${name}: start -->`, `<!-- ${name}: end -->`];
  const [start, end] = [page.indexOf(opener), page.indexOf(closer)];
  if (start < 0 || end < start) throw new Error(`${path} lacks the lines ${opener} and ${closer}`);
  const inside = start + opener.length;
  writeFileSync(path, `${page.slice(0, inside)}\n${rewrite(page.slice(inside, end)).trim()}\n${page.slice(end)}`);
}
