/** A place in a file, as the user wrote it. Lines and columns count from 1. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
  readonly length?: number;
  /** The text of that line, for quoting. */
  readonly lineText?: string;
  /** The first line of a continued statement, if that is not `line`. */
  readonly statementLine?: number;
  /** The include statement through which the file was reached. */
  readonly includedFrom?: Span;
}

/** Text taken from a file, perhaps through replacements, that can still point back to its source. */
export interface SourceText {
  readonly text: string;
  readonly span: Span;
  /** Where the characters from `start` up to `end` were written. */
  locate(start: number, end: number): Span;
}

export interface Diagnostic {
  /** A stable code of the form `area/cause`. */
  readonly code: string;
  readonly severity: "error" | "warning";
  readonly span?: Span;
  readonly message: string;
  /** What to try. */
  readonly help?: string;
  readonly notes?: readonly string[];
}

/** A diagnostic whose severity follows from how it is reported. */
export type Problem = Omit<Diagnostic, "severity">;

/** Receives warnings. Errors are thrown. */
export type Warn = (warning: Problem) => void;

/** Wraps a string that stands alone, outside any file. */
export function sourceText(text: string, file = "<text>"): SourceText {
  const locate = (start: number, end: number): Span => ({
    file,
    line: 1,
    column: start + 1,
    length: end - start,
    lineText: text,
  });
  return { text, span: locate(0, text.length), locate };
}
