import type { SourceText, Span } from "@arbalest/diagnostics";

/** One line of a file. */
export interface FileLine {
  readonly file: string;
  readonly line: number;
  readonly lineText: string;
  readonly includedFrom?: Span;
  /** Set if this line continues a statement that starts on an earlier one. */
  readonly statementLine?: number;
}

/** A run of characters with one origin. It ends where the next piece starts. */
interface Piece {
  readonly start: number;
  readonly origin: FileLine;
  /** From 0. */
  readonly column: number;
  /** Set for text that was not written there, but stands for this many columns. */
  readonly standsFor: number | undefined;
}

function moved({ origin, column, standsFor }: Piece, start: number): Piece {
  return { start, origin, column, standsFor };
}

/** Text that replacements make of other replacements all stands for the same columns, and needs only one piece. */
function continues(piece: Piece, last: Piece | undefined): boolean {
  if (piece.standsFor === undefined || piece.standsFor !== last?.standsFor) return false;
  return piece.origin === last.origin && piece.column === last.column;
}

/** Text that can be cut, joined and replaced, and still knows where each character was written. */
export class MappedText implements SourceText {
  /** There is always a piece at 0, so that empty text has a place too. */
  private constructor(
    readonly text: string,
    private readonly pieces: readonly Piece[],
  ) {}

  static ofLine(origin: FileLine): MappedText {
    return new MappedText(origin.lineText, [{ start: 0, origin, column: 0, standsFor: undefined }]);
  }

  static join(parts: readonly MappedText[]): MappedText {
    const filled = parts.filter((part) => part.text !== "");
    if (filled.length <= 1) return filled[0] ?? parts[0];
    const pieces: Piece[] = [];
    let text = "";
    for (const part of filled) {
      for (const piece of part.pieces) {
        if (!continues(piece, pieces.at(-1))) pieces.push(moved(piece, piece.start + text.length));
      }
      text += part.text;
    }
    return new MappedText(text, pieces);
  }

  get span(): Span {
    return this.locate(0, this.text.length);
  }

  locate(start: number, end: number): Span {
    const { origin, column, length } = this.place(start, end);
    const { file, line, lineText, includedFrom, statementLine } = origin;
    return { file, line, column: column + 1, length, lineText, includedFrom, statementLine };
  }

  slice(start: number, end = this.text.length): MappedText {
    if (start === 0 && end >= this.text.length) return this;
    const first = this.pieceAt(start);
    const { origin, standsFor } = this.pieces[first];
    const pieces: Piece[] = [{ start: 0, origin, column: this.columnAt(first, start), standsFor }];
    for (let k = first + 1; k < this.pieces.length && this.pieces[k].start < end; k++) {
      pieces.push(moved(this.pieces[k], this.pieces[k].start - start));
    }
    return new MappedText(this.text.slice(start, end), pieces);
  }

  trim(): MappedText {
    const end = this.text.trimEnd().length;
    return this.slice(Math.min(end, this.text.length - this.text.trimStart().length), end);
  }

  /** Other text, which messages will attribute to the characters from `start` up to `end`. */
  standIn(text: string, start = 0, end = this.text.length): MappedText {
    const { origin, column, length } = this.place(start, end);
    return new MappedText(text, [{ start: 0, origin, column, standsFor: length }]);
  }

  /** The same places for other characters, one for one. */
  respell(text: string): MappedText {
    return text === this.text ? this : new MappedText(text, this.pieces);
  }

  replaceAll(search: string, value: string): MappedText {
    const parts: MappedText[] = [];
    let from = 0;
    for (let at = this.text.indexOf(search); at >= 0; at = this.text.indexOf(search, from)) {
      parts.push(this.slice(from, at), this.standIn(value, at, at + search.length));
      from = at + search.length;
    }
    parts.push(this.slice(from));
    return MappedText.join(parts);
  }

  lines(): MappedText[] {
    if (!this.text.includes("\n")) return [this];
    let start = 0;
    return this.text.split("\n").map((line) => {
      start += line.length + 1;
      return this.slice(start - line.length - 1, start - 1);
    });
  }

  /** The columns of one file line that a range covers. A range that leaves that line is cut at the line's end. */
  private place(start: number, end: number): { origin: FileLine; column: number; length: number } {
    const lastCharacter = Math.max(start, end - 1);
    const [first, last] = [this.pieceAt(start), this.pieceAt(lastCharacter)];
    const { origin } = this.pieces[first];
    const column = this.columnAt(first, start);
    const endColumn =
      this.pieces[last].origin === origin
        ? this.columnAt(last, lastCharacter) + (this.pieces[last].standsFor ?? 1)
        : origin.lineText.trimEnd().length;
    return { origin, column, length: Math.max(1, endColumn - column) };
  }

  private columnAt(pieceIndex: number, offset: number): number {
    const { start, column, standsFor } = this.pieces[pieceIndex];
    return standsFor === undefined ? column + offset - start : column;
  }

  private pieceAt(offset: number): number {
    let [low, high] = [0, this.pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.pieces[middle].start <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
