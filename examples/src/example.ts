import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { PngOptions } from "@arbalest/viewer";

/** A bound on one output: a reference with a relative or absolute tolerance, or `atLeast` and `atMost`. */
export interface Check {
  readonly output: string;
  /** How the table names it. */
  readonly quantity?: string;
  /** Checks log₂ of the factor by which the output has fallen since the run before, instead of the output. */
  readonly order?: boolean;
  readonly reference?: number;
  readonly relative?: number;
  readonly absolute?: number;
  readonly atLeast?: number;
  readonly atMost?: number;
}

export interface Run {
  readonly label?: string;
  /** New values for constants. */
  readonly set?: Readonly<Record<string, number>>;
  /** Set before case.arb is read, which gives them defaults. */
  readonly strings?: Readonly<Record<string, string>>;
  /** Starts from the solution of the run before, with the same strings. */
  readonly continued?: boolean;
  readonly checks?: readonly Check[];
}

/** A folder's example.json. */
export interface Example {
  readonly name: string;
  readonly folder: string;
  readonly title: string;
  readonly summary: string;
  /** Where the references come from. */
  readonly source?: string;
  readonly runs: readonly Run[];
  /** What the tests run instead. */
  readonly coarse: readonly Run[];
  /** Drawn from the last run. */
  readonly picture?: PngOptions;
}

export function fromRoot(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function loadExamples(): Example[] {
  return readdirSync(fromRoot("examples"))
    .sort()
    .map((name) => ({ name, folder: fromRoot(`examples/${name}`) }))
    .filter(({ folder }) => existsSync(join(folder, "case.arb")))
    .map((place) => ({ ...JSON.parse(readFileSync(join(place.folder, "example.json"), "utf8")), ...place }));
}
