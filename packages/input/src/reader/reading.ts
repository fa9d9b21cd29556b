import type { Problem } from "@arbalest/diagnostics";
import { PerlRunner } from "../perl/perl-runner.js";
import type { FileSystem, ReadOptions } from "../read-options.js";
import { Report } from "../report.js";
import { Draft } from "../statements/draft.js";
import { IncludeSearch } from "./include-search.js";
import { pathBelow, resolvePath } from "./paths.js";
import { StringTable } from "./string-table.js";
import { createSystemStrings } from "./system-strings.js";
import { Unwrapped } from "./unwrapped.js";

const noFiles: FileSystem = { kind: () => undefined, list: () => [], read: () => "" };

/** The state of one pass over the input, shared by all its files. */
export class Reading {
  readonly strings = new StringTable();
  readonly draft = new Draft();
  readonly unwrapped = new Unwrapped();
  /** For each file read, whether it was included. */
  readonly filesRead = new Map<string, boolean>();
  readonly report: Report;
  readonly perl: PerlRunner;
  readonly search: IncludeSearch;
  readonly files: FileSystem;
  readonly workingDirectory: string;
  readonly print: (text: string) => void;
  linesRead = 0;
  /** `ended` by the statement END; `abandoned` after an error that would make later messages misleading. */
  state: "reading" | "ended" | "abandoned" = "reading";

  constructor(options: ReadOptions) {
    this.report = new Report(options.warn);
    this.files = options.fileSystem ?? noFiles;
    this.workingDirectory = resolvePath("/", options.workingDirectory ?? "/");
    this.print = options.print ?? (() => {});
    this.perl = new PerlRunner(this, options.startPerl);
    const roots = (options.templateRoots ?? []).map((root) => resolvePath(this.workingDirectory, root));
    this.search = new IncludeSearch(this.files, roots);
    createSystemStrings(this.strings);
  }

  get stopped(): boolean {
    return this.state !== "reading" || this.report.full;
  }

  abandon(problem?: Problem): void {
    if (problem) this.report.error(problem);
    this.state = "abandoned";
  }

  /** A path as messages give it. */
  readonly show = (path: string): string =>
    path === this.workingDirectory ? "." : (pathBelow(this.workingDirectory, path) ?? path);
}
