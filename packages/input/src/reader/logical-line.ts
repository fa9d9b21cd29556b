import type { Problem } from "@arbalest/diagnostics";
import { closingQuote, isQuote } from "../text/cursor.js";
import { MappedText } from "../text/mapped-text.js";
import type { LineSource } from "./line-source.js";
import type { StringTable } from "./string-table.js";

/** Text with its continuations joined, up to the end of the line or to a Perl block. */
export interface Segment {
  readonly text: MappedText;
  readonly comment: string;
  readonly perl?: {
    /** With its braces, and perhaps several lines. */
    readonly block: MappedText;
    /** What follows it on its last line. */
    readonly rest: MappedText;
  };
  readonly fault?: Problem;
}

/** The start of a replacement or include statement. */
export interface ActionHead {
  readonly kind: "replacements" | "include";
  readonly start: number;
  readonly end: number;
  /** The text before the keyword gives `#`. */
  readonly commented: boolean;
}

/** A `<<string>>` is matched too, so that a keyword inside its name is passed over. */
const actionKeyword = /<<[^<>]*>>|(?:(?:GLOBAL_|GENERAL_)?REPLACEMENTS?|(INCLUDE)(?:_[A-Z]+)?)(?=[\s"'“‘]|$)/gi;

/** Finds the keyword of such a statement, if all that stands before it is replaced by blanks or a comment. */
export function findActionHead(line: MappedText, strings: StringTable): ActionHead | undefined {
  actionKeyword.lastIndex = 0;
  let found = actionKeyword.exec(line.text);
  while (found?.[0].startsWith("<<")) found = actionKeyword.exec(line.text);
  if (!found) return undefined;
  const before = strings.apply(line.slice(0, found.index)).text.trim();
  if (before !== "" && !before.startsWith("#")) return undefined;
  const kind = found[1] ? "include" : "replacements";
  return { kind, start: found.index, end: found.index + found[0].length, commented: before !== "" };
}

/** Reads from the next line on. The source must not be at its end. */
export function readSegment(source: LineSource, strings: StringTable): Segment {
  const parts: MappedText[] = [];
  const comments: string[] = [];
  const actionWords = new ActionWords(strings);
  const finish = (extra: Partial<Segment> = {}): Segment => ({
    text: MappedText.join(parts),
    comment: comments.join(" "),
    ...extra,
  });

  let line = source.next();
  const start = line?.span;
  const statementLine = start?.statementLine ?? start?.line;
  while (line) {
    const mark = findMark(line, parts, actionWords);
    parts.push(line.slice(0, mark));
    const tail = line.text.slice(mark);
    if (tail.startsWith("{{")) return finish(readPerlBlock(line.slice(mark), source, statementLine));
    const afterAmpersand = tail.startsWith("&") ? tail.slice(1).trimStart() : tail;
    if (afterAmpersand.startsWith("#")) comments.push(afterAmpersand);
    else if (afterAmpersand !== "") return finish({ fault: strayAmpersand(line, mark) });
    if (!tail.startsWith("&")) break;
    const continued: MappedText = line;
    line = nextContinuation(source, statementLine, comments);
    if (!line) return finish({ fault: unfinishedStatement(continued, mark) });
  }
  return finish();
}

/** The offset of the first `&`, or `#` or `{{` outside an action's word; else the line's length. */
function findMark(line: MappedText, earlier: readonly MappedText[], actionWords: ActionWords): number {
  for (const { 0: mark, index } of line.text.matchAll(/[&#]|\{\{/g)) {
    if (mark === "&" || !actionWords.hold(earlier, line, index)) return index;
  }
  return line.text.length;
}

function nextContinuation(
  source: LineSource,
  statementLine: number | undefined,
  comments: string[],
): MappedText | undefined {
  for (let line = source.next(statementLine); line; line = source.next(statementLine)) {
    const [start] = /^\s*&?/.exec(line.text) ?? [""];
    const content = line.text.slice(start.length).trimStart();
    if (content.startsWith("#")) comments.push(content);
    else if (content !== "") return start.endsWith("&") ? line.slice(start.length) : line;
  }
  return undefined;
}

function readPerlBlock(opening: MappedText, source: LineSource, statementLine?: number): Partial<Segment> {
  const parts: MappedText[] = [];
  for (let line: MappedText | undefined = opening; line; line = source.next(statementLine)) {
    const close = line.text.indexOf("}}");
    if (close >= 0) {
      return { perl: { block: MappedText.join([...parts, line.slice(0, close + 2)]), rest: line.slice(close + 2) } };
    }
    parts.push(line, line.standIn("\n"));
  }
  return { fault: { code: "input/unclosed-perl", span: opening.locate(0, 2), message: "this {{ has no closing }}" } };
}

/** Follows the words of a replacement or include statement, in which `#` and `{{` are plain text. */
class ActionWords {
  private head?: ActionHead;
  /** How far it has got: the parts passed in full, and the characters passed of the next. */
  private partsPassed = 0;
  private offset = 0;
  private wordCount = 0;
  private word = "";
  private lastWord = "";
  private quote?: string;

  constructor(private readonly strings: StringTable) {}

  /** Whether the mark at `index` of a line belongs to an action's word. The line continues `earlier`. */
  hold(earlier: readonly MappedText[], line: MappedText, index: number): boolean {
    if (this.head) {
      for (const part of earlier.slice(this.partsPassed)) {
        this.pass(part.text.slice(this.offset));
        this.offset = 0;
      }
      this.pass(line.text.slice(this.offset, index));
    } else {
      const soFar = MappedText.join([...earlier, line.slice(0, index)]);
      this.head = findActionHead(soFar, this.strings);
      if (!this.head) return false;
      this.pass(soFar.text.slice(this.head.end));
    }
    [this.partsPassed, this.offset] = [earlier.length, index];
    // The first word of an include is its file name.
    if (this.quote) return this.head.kind === "replacements" || this.wordCount > 0;
    return line.text[index] === "#" && this.word === "" && /^w(ith)?$/i.test(this.lastWord);
  }

  private pass(text: string): void {
    for (const character of text) {
      if (this.quote) {
        if (closingQuote(this.quote + character, 0) > 0) this.endWord();
      } else if (isQuote(character) && /^[a-z]{0,10}$/i.test(this.word)) {
        // An action word may touch its operand, as in W"#".
        this.quote = character;
        this.word = character;
      } else if (character.trim() !== "") this.word += character;
      else if (this.word !== "") this.endWord();
    }
  }

  private endWord(): void {
    this.wordCount++;
    [this.lastWord, this.word, this.quote] = [this.word, "", undefined];
  }
}

function strayAmpersand(line: MappedText, at: number): Problem {
  return {
    code: "input/stray-ampersand",
    span: line.locate(at, at + 1),
    message: "only a comment may follow the & that continues a line",
    help: "names, titles and expressions cannot hold an &",
  };
}

function unfinishedStatement(line: MappedText, at: number): Problem {
  return {
    code: "input/unfinished-statement",
    span: line.locate(at, at + 1),
    message: "this & continues the statement, but the file ends",
    help: "remove the &, or check that the file is complete",
  };
}
