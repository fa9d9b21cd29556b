import type { Warn } from "@arbalest/diagnostics";

/** All that the reader asks of files. Paths are absolute and use `/`. */
export interface FileSystem {
  /** What is at the path, following links; undefined if nothing is. */
  kind(path: string): "file" | "folder" | undefined;
  /** The names in a folder. */
  list(folder: string): string[];
  read(path: string): Uint8Array | string;
}

/** What Perl code may ask of the reader while it runs. */
export interface PerlHost {
  readonly functions: readonly string[];
  /** Calls one of those functions. A list result is an array. */
  call(name: string, args: readonly string[]): string | string[];
  print(text: string): void;
}

/** One interpreter, which lives as long as one reading. */
export interface PerlInterpreter {
  /** Runs a block as the body of a function, with these package variables set. */
  run(
    code: string,
    variables: Readonly<Record<string, string>>,
    host: PerlHost,
  ): { readonly text: string } | { readonly failure: string; readonly line?: number };
  close(): void;
}

/** A file's path, relative to the working directory; or text, with the name that messages should give it. */
export type InputSource = string | { readonly name: string; readonly text: string };

export interface ReadOptions {
  /** Without one, only text without includes can be read. */
  readonly fileSystem?: FileSystem;
  /** An absolute path. The default is `/`. */
  readonly workingDirectory?: string;
  /** Template libraries, searched in order. */
  readonly templateRoots?: readonly string[];
  /** New values for constants, by name: a number, or an expression. */
  readonly set?: Readonly<Record<string, string | number>>;
  /** Starts an interpreter for the Perl blocks that are not simple. Without it they are refused. */
  readonly startPerl?: () => PerlInterpreter;
  readonly warn?: Warn;
  /** Receives the lines of `INFO` statements and of Perl's `print`. */
  readonly print?: (text: string) => void;
  /** Receives the unwrapped copy, also when reading fails, and the paths of the files read so far. */
  readonly onUnwrapped?: (text: string, paths: readonly string[]) => void;
}
