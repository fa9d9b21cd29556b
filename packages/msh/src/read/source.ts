import { inputError, type Problem, type Span } from "@arbalest/diagnostics";

export const NEWLINE = 10;
const LONGEST_QUOTED_LINE = 200;

/** A section's body lies from `start` up to `end`, between its marker lines. */
export interface Section {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** A file's bytes, and the way from a position in them to a message. */
export class Source {
  constructor(
    readonly bytes: Uint8Array,
    readonly fileName: string,
  ) {}

  /** Lines are counted only here, so that reading a sound file need not count them. */
  locate(position: number): Span {
    const { bytes } = this;
    let line = 1;
    let lineStart = 0;
    for (let at = bytes.indexOf(NEWLINE); at >= 0 && at < position; at = bytes.indexOf(NEWLINE, at + 1)) {
      line++;
      lineStart = at + 1;
    }
    const text = bytes.subarray(lineStart, this.lineEnd(lineStart));
    const quotable =
      text.length <= LONGEST_QUOTED_LINE && text.every((byte) => byte >= 32 || byte === 9 || byte === 13);
    if (!quotable) return { file: this.fileName, line };
    return { file: this.fileName, line, column: position - lineStart + 1, lineText: decodeText(text).trimEnd() };
  }

  lineEnd(position: number): number {
    const end = this.bytes.indexOf(NEWLINE, position);
    return end < 0 ? this.bytes.length : end;
  }

  fail(position: number, problem: Problem): never {
    throw inputError({ ...problem, span: this.locate(position) });
  }
}

/** UTF-8, or failing that Latin-1, which older Windows tools write. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  }
}
