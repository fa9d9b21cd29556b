import { NumberScanner } from "@arbalest/ascii";
import type { Problem } from "@arbalest/diagnostics";
import { decodeText, NEWLINE, type Section, type Source } from "./source.js";

const SPACE = 32;
const DAMAGED = "the file is damaged or was edited; save the mesh again";

/** Reads the numbers of one section, as text or as binary. `what` names the number for a message. */
export interface Cursor {
  readonly position: number;
  /** Bytes left in the section. */
  readonly remaining: number;
  int(what: string): number;
  /** A `size_t`, which is not negative. */
  size(what: string): number;
  /** Passes over a `size_t` of any value. */
  skipSize(what: string): void;
  real(what: string): number;
  /** Before format 4.1, moves past what announces a periodic link's map, if it comes next. */
  acceptAffineMark(): boolean;
  /** In text, what is read between these two calls must fill one line. */
  beginRow(): void;
  endRow(): void;
  /** Requires that nothing is left. */
  finish(): void;
  fail(problem: Problem, position?: number): never;
}

/** Refuses a count that the rest of the section could not hold, before anything is allocated for it. */
export function checkCount(cursor: Cursor, count: number, what: string, numbersEach: number): number {
  // No number takes less than two bytes, in either encoding.
  if (count >= 0 && 2 * count * numbersEach <= cursor.remaining + 1) return count;
  return cursor.fail({
    code: "msh/count",
    message: `${what} is given as ${count}, which the rest of the section cannot hold`,
    help: DAMAGED,
  });
}

export function readCount(cursor: Cursor, what: string, numbersEach: number): number {
  return checkCount(cursor, cursor.size(what), what, numbersEach);
}

function leftOver(section: Section): Problem {
  return { code: "msh/count", message: `$${section.name} holds more than its counts declare`, help: DAMAGED };
}

function endedEarly(section: Section, what: string): Problem {
  return { code: "msh/count", message: `$${section.name} ends where ${what} should follow`, help: DAMAGED };
}

function outOfRange(what: string, value: number): Problem {
  return {
    code: "msh/range",
    message: `${what} is out of range: ${value}`,
    help: "numbers and tags must be below 2^31; let Gmsh renumber the mesh by saving it again",
  };
}

export class TextCursor extends NumberScanner implements Cursor {
  private withinRow = false;

  constructor(
    private readonly source: Source,
    private readonly section: Section,
  ) {
    super(source.bytes, section.start);
  }

  get remaining(): number {
    return this.section.end - this.position;
  }

  int(what: string): number {
    const start = this.skipSpace();
    const value = this.scanInteger();
    if (Number.isNaN(value) || this.bytes[this.position] > SPACE) this.expected(what, start);
    if (value !== (value | 0)) this.fail(outOfRange(what, value), start);
    return value | 0;
  }

  size(what: string): number {
    const value = this.int(what);
    return value < 0 ? this.fail(outOfRange(what, value)) : value;
  }

  skipSize(what: string): void {
    this.real(what);
  }

  real(what: string): number {
    const start = this.skipSpace();
    const value = this.scanReal();
    return Number.isNaN(value) || this.bytes[this.position] > SPACE ? this.unusualReal(what, start) : value;
  }

  /** The rest of the line, without the quotation marks round it. */
  text(what: string): string {
    const start = this.skipSpace();
    if (start >= this.section.end) this.expected(what, start);
    this.position = Math.min(this.source.lineEnd(start), this.section.end);
    const line = decodeText(this.bytes.subarray(start, this.position)).trim();
    const close = line.lastIndexOf('"');
    return line[0] === '"' && close > 0 ? line.slice(1, close) : line;
  }

  acceptAffineMark(): boolean {
    const found = this.wordAt(this.skipSpace()) === "Affine";
    if (found) this.position += "Affine".length;
    return found;
  }

  /** The start of the next line, where binary data follow a line of text. */
  nextLine(): number {
    return Math.min(this.source.lineEnd(this.position) + 1, this.section.end);
  }

  beginRow(): void {
    this.skipSpace();
    this.withinRow = true;
  }

  endRow(): void {
    const at = this.skipSpace();
    if (this.bytes[at] !== NEWLINE) this.expected("the end of the line", at);
    this.withinRow = false;
  }

  finish(): void {
    if (this.skipSpace() < this.section.end) this.fail(leftOver(this.section));
  }

  fail(problem: Problem, position = this.position): never {
    return this.source.fail(position, problem);
  }

  /** The section's end marker stops it. */
  private skipSpace(): number {
    const { bytes } = this;
    const stop = this.withinRow ? NEWLINE : -1;
    let at = this.position;
    while (bytes[at] <= SPACE && bytes[at] !== stop) at++;
    this.position = at;
    return at;
  }

  private wordAt(start: number): string {
    let end = start;
    while (this.bytes[end] > SPACE && end < start + 40) end++;
    return decodeText(this.bytes.subarray(start, end));
  }

  /** Infinities, NaN, and Fortran's three-digit exponents, which lose their letter: 0.1-100. */
  private unusualReal(what: string, start: number): number {
    const word = this.wordAt(start);
    this.position = start + word.length;
    if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
    if (/^[-+]?nan$/i.test(word)) return Number.NaN;
    const fortran = /^([-+]?\d*\.\d+)([-+]\d{3})$/.exec(word);
    return fortran ? Number(`${fortran[1]}e${fortran[2]}`) : this.expected(what, start);
  }

  private expected(what: string, position: number): never {
    if (position >= this.section.end) this.fail(endedEarly(this.section, what), position);
    const found = this.bytes[position] === NEWLINE ? "the end of the line" : JSON.stringify(this.wordAt(position));
    this.fail({ code: "msh/syntax", message: `expected ${what}, but found ${found}`, help: DAMAGED }, position);
  }
}

export interface BinaryLayout {
  readonly littleEndian: boolean;
  readonly sizeBytes: number;
}

export class BinaryCursor implements Cursor {
  private readonly view: DataView;

  constructor(
    private readonly source: Source,
    private readonly section: Section,
    private readonly layout: BinaryLayout,
    public position = section.start,
  ) {
    this.view = new DataView(source.bytes.buffer, source.bytes.byteOffset, source.bytes.byteLength);
  }

  get remaining(): number {
    return this.section.end - this.position;
  }

  int(what: string): number {
    return this.view.getInt32(this.take(4, what), this.layout.littleEndian);
  }

  size(what: string): number {
    const { littleEndian, sizeBytes } = this.layout;
    const at = this.take(sizeBytes, what);
    const wide = sizeBytes === 8;
    const low = this.view.getInt32(wide && !littleEndian ? at + 4 : at, littleEndian);
    const high = wide ? this.view.getInt32(littleEndian ? at + 4 : at, littleEndian) : 0;
    if (low < 0 || high !== 0) this.fail(outOfRange(what, (high >>> 0) * 2 ** 32 + (low >>> 0)), at);
    return low;
  }

  skipSize(what: string): void {
    this.take(this.layout.sizeBytes, what);
  }

  real(what: string): number {
    return this.view.getFloat64(this.take(8, what), this.layout.littleEndian);
  }

  /** In binary the mark is a count of −1. */
  acceptAffineMark(): boolean {
    const { sizeBytes } = this.layout;
    const next = this.source.bytes.subarray(this.position, this.position + sizeBytes);
    const found = next.every((byte) => byte === 0xff);
    if (found) this.take(sizeBytes, "an affine map");
    return found;
  }

  beginRow(): void {}

  endRow(): void {}

  finish(): void {
    const rest = this.source.bytes.subarray(this.position, this.section.end);
    if (!rest.every((byte) => byte === NEWLINE || byte === 13 || byte === SPACE)) this.fail(leftOver(this.section));
  }

  /** Lines mean nothing within binary data, so the message points to where they start and gives the byte. */
  fail(problem: Problem, position = this.position): never {
    const notes = [`at byte ${position} of the file, in the binary data of $${this.section.name}`];
    return this.source.fail(this.section.start, { ...problem, notes });
  }

  private take(byteCount: number, what: string): number {
    const at = this.position;
    if (at + byteCount > this.section.end) this.fail(endedEarly(this.section, what));
    this.position = at + byteCount;
    return at;
  }
}
