import { inputError, type Span } from "@arbalest/diagnostics";
import type { MappedText } from "./mapped-text.js";
import { numberAdvice, parseNumber } from "./numbers.js";

/** For each opening quote, the characters that close it. Word processors turn straight quotes into curly ones. */
const closers: Readonly<Record<string, RegExp>> = {
  '"': /"/g,
  "'": /'/g,
  "“": /[”“"]/g,
  "”": /[”"]/g,
  "„": /[“”"]/g,
  "‘": /[’‘']/g,
  "’": /[’']/g,
};

export function isQuote(character: string | undefined): boolean {
  return character !== undefined && Object.hasOwn(closers, character);
}

/** Where the quote that opens at `open` is closed, or −1. */
export function closingQuote(text: string, open: number): number {
  const closer = closers[text[open]];
  closer.lastIndex = open + 1;
  return closer.exec(text)?.index ?? -1;
}

/** Takes the parts of one statement from left to right. Blanks between them are skipped. */
export class Cursor {
  private at = 0;

  constructor(readonly line: MappedText) {
    this.advanceTo(0);
  }

  get atEnd(): boolean {
    return this.at >= this.line.text.length;
  }

  get atQuote(): boolean {
    return isQuote(this.line.text[this.at]);
  }

  /** The next run of non-blanks, which is not taken. */
  peek(): MappedText {
    return this.line.slice(this.at, this.at + (this.look(/\S+/y)?.length ?? 0));
  }

  /** Takes what a sticky pattern matches here. */
  take(pattern: RegExp): MappedText | undefined {
    const found = this.look(pattern);
    return found === undefined ? undefined : this.takeTo(this.at + found.length);
  }

  /** The text between quotes. */
  quoted(): MappedText | undefined {
    if (!this.atQuote) return undefined;
    const close = closingQuote(this.line.text, this.at);
    if (close < 0) {
      const curly = /[“”‘’]/.test(this.line.text.slice(this.at));
      throw inputError({
        code: "input/unclosed-quote",
        span: this.line.locate(this.at, this.line.text.length),
        message: `the quote ${this.line.text[this.at]} is never closed`,
        help: curly
          ? "straight and curly quotes are mixed here: use straight ones"
          : "close it, or end the line with & to continue; a # starts a comment even inside quotes",
      });
    }
    const inside = this.line.slice(this.at + 1, close);
    this.advanceTo(close + 1);
    return inside;
  }

  /** Quoted text, or else a run of non-blanks. */
  word(): MappedText | undefined {
    return this.quoted() ?? this.take(/\S+/y);
  }

  /** `<…>`, as written. */
  name(): MappedText | undefined {
    return this.take(/<[^<>]+>/y);
  }

  /** A number that is followed by a blank or the end of the line. */
  number(): { value: number; span: Span } | undefined {
    const value = parseNumber(this.look(/\S+/y) ?? "");
    return value === undefined ? undefined : { value, span: this.takeTo(this.at + this.peek().text.length).span };
  }

  rest(): MappedText {
    return this.takeTo(this.line.text.length);
  }

  /** Refuses the statement, pointing at what stands where `wanted` should. */
  expected(wanted: string, help?: string): never {
    const found = this.peek();
    throw inputError({
      code: "input/syntax",
      span: found.span,
      message: `expected ${wanted}, but ${this.atEnd ? "the line ends" : `found ${abridged(found.text)}`}`,
      help: numberAdvice(found.text) ?? help,
    });
  }

  expectEnd(after: string): void {
    if (!this.atEnd) this.expected(`nothing more after ${after}`, "put text that has blanks in quotes");
  }

  private look(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.line.text)?.[0];
  }

  private takeTo(end: number): MappedText {
    const taken = this.line.slice(this.at, end);
    this.advanceTo(end);
    return taken;
  }

  private advanceTo(offset: number): void {
    this.at = offset;
    this.at += this.look(/\s+/y)?.length ?? 0;
  }
}

/** Keeps a message readable when the offending word is very long. */
export function abridged(text: string): string {
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}
