import { NumberScanner } from "@arbalest/ascii";
import { inputError } from "@arbalest/diagnostics";

/** The entries of a dictionary. Lists of labels are read; any other value is kept as its words. */
export type Dictionary = Map<string, string | Int32Array>;

const code = (character: string): number => character.charCodeAt(0);
const [newline, space, slash, star, quote] = Array.from('\n /*"', code);
const punctuation = new Set(Array.from("(){};", code));

/** Reads the values of one OpenFOAM file in turn, starting after its header. */
export class FoamFile {
  /** The `class` of the header. */
  readonly className: string;
  private readonly scanner: NumberScanner;
  private readonly view: DataView;
  private binary = false;
  private littleEndian = true;
  private labelBytes = 4;
  private scalarBytes = 8;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly name: string,
  ) {
    this.scanner = new NumberScanner(bytes);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    if (this.word() !== "FoamFile") throw this.error("the file does not start with a FoamFile header");
    const header = this.dictionary();
    const architecture = String(header.get("arch"));
    this.className = String(header.get("class"));
    this.binary = header.get("format") === "binary";
    this.littleEndian = !architecture.includes("MSB");
    this.labelBytes = architecture.includes("label=64") ? 8 : 4;
    this.scalarBytes = architecture.includes("scalar=32") ? 4 : 8;
  }

  /** An upper bound on how many numbers are still to come. */
  get room(): number {
    return Math.ceil((this.bytes.length - this.scanner.position) / 2);
  }

  /** A list of whole numbers, in an array of its own. */
  labels(): Int32Array {
    const count = this.listLength();
    if (count !== undefined && this.take("{")) {
      const uniform = new Int32Array(count).fill(this.label());
      this.expect("}");
      return uniform;
    }
    const values = new Int32Array(Math.min(count ?? this.room, this.room));
    return values.subarray(0, this.labelsInto(values, 0, count));
  }

  /** Reads the bracketed part of a list of labels into an array, and returns where it ends there. */
  labelsInto(values: Int32Array, start: number, count: number | undefined): number {
    if (!this.binary) {
      let at = start;
      this.openList(count);
      while (count === undefined ? !this.take(")") : at < start + count) values[at++] = this.label();
      if (count) this.expect(")");
      return at;
    }
    const { view, labelBytes, littleEndian } = this;
    const length = count ?? 0;
    const first = this.rawBlock(count, labelBytes) + (littleEndian ? 0 : labelBytes - 4);
    for (let k = 0; k < length; k++) values[start + k] = view.getInt32(first + k * labelBytes, littleEndian);
    return start + length;
  }

  /** A list of vectors, as x, y and z of each in turn. */
  vectors(): Float64Array {
    const count = this.listLength();
    if (this.binary) {
      const { view, scalarBytes, littleEndian } = this;
      const first = this.rawBlock(count, 3 * scalarBytes);
      return new Float64Array(3 * (count ?? 0)).map((_, k) => {
        const at = first + k * scalarBytes;
        return scalarBytes === 8 ? view.getFloat64(at, littleEndian) : view.getFloat32(at, littleEndian);
      });
    }
    const values = new Float64Array(Math.min(3 * (count ?? this.room), this.room));
    let at = 0;
    this.forEachItem(count, () => {
      this.expect("(");
      for (let axis = 0; axis < 3; axis++) values[at++] = this.real();
      this.expect(")");
    });
    return values.subarray(0, at);
  }

  /** A list of named dictionaries, as in the files of patches and zones. */
  namedDictionaries(): [string, Dictionary][] {
    const found: [string, Dictionary][] = [];
    this.forEachItem(this.listLength(), () => found.push([this.word(), this.dictionary()]));
    return found;
  }

  /** The number before a list, which may be left out. */
  listLength(): number | undefined {
    if (this.peek() === code("(")) return undefined;
    const count = this.label();
    if (count < 0) throw this.error(`a list cannot have ${count} items`);
    return count;
  }

  forEachItem(count: number | undefined, readItem: () => void): void {
    this.openList(count);
    if (count === undefined) while (!this.take(")")) readItem();
    else for (let item = 0; item < count; item++) readItem();
    if (count) this.expect(")");
  }

  error(fault: string): Error {
    const before = this.bytes.subarray(0, this.scanner.position);
    const line = before.reduce((count, byte) => count + (byte === newline ? 1 : 0), 1);
    return inputError({
      code: "polymesh/syntax",
      span: this.binary ? undefined : { file: this.name, line },
      message: `cannot read ${this.name}: ${fault}`,
      help: "the file may be cut short or damaged; write the mesh again, and see whether checkMesh reads it",
    });
  }

  /** An empty list is passed over whole. In a binary file it may have no brackets. */
  private openList(count: number | undefined): void {
    if (count !== 0) this.expect("(");
    else if (this.take("(")) this.expect(")");
    else if (!this.binary) throw this.unexpected("(");
  }

  /** Passes over the bytes of a binary list, and returns where they start. */
  private rawBlock(count: number | undefined, itemBytes: number): number {
    if (count === undefined) throw this.error("a binary list has no length");
    this.openList(count);
    const first = this.scanner.position;
    if (count === 0) return first;
    if (this.bytes[first + count * itemBytes] !== code(")"))
      throw this.error(`a list of ${count} items is not that long`);
    this.scanner.position = first + count * itemBytes + 1;
    return first;
  }

  private dictionary(): Dictionary {
    const entries: Dictionary = new Map();
    this.expect("{");
    while (!this.take("}")) {
      if (this.take(";")) continue;
      const key = this.word();
      entries.set(key, key.endsWith("Labels") ? this.labelsEntry() : this.otherEntry());
    }
    return entries;
  }

  private labelsEntry(): Int32Array {
    if (this.peek() === code("L")) this.word();
    return this.labels();
  }

  /** The words up to the semicolon, or up to the end of a nested dictionary. */
  private otherEntry(): string {
    const words: string[] = [];
    for (let depth = 0; depth > 0 || !this.take(";"); ) {
      if (this.take("{")) depth++;
      else if (this.take("}")) {
        if (--depth <= 0 && words.length === 0) break;
      } else if (!this.take("(") && !this.take(")") && !this.take(";")) {
        const word = this.word();
        if (depth === 0) words.push(word);
        if (this.binary && word === "List<bool>") this.skipBinaryFlags();
      }
    }
    return words.join(" ");
  }

  private skipBinaryFlags(): void {
    const count = this.listLength();
    if (this.peek() !== code("{")) this.rawBlock(count, 1);
  }

  /** A name, a number as text, or the inside of a quoted string. */
  private word(): string {
    const { bytes, scanner } = this;
    const quoted = this.peek() === quote;
    const first = scanner.position + (quoted ? 1 : 0);
    let end = first;
    while (end < bytes.length && (quoted ? bytes[end] !== quote : bytes[end] > space && !punctuation.has(bytes[end])))
      end++;
    if (end === first && !quoted) throw this.unexpected("a word");
    scanner.position = end + (quoted ? 1 : 0);
    return new TextDecoder().decode(bytes.subarray(first, end));
  }

  private label(): number {
    this.peek();
    const value = this.scanner.scanInteger();
    if (value !== (value | 0)) throw this.unexpected("a whole number");
    return value;
  }

  private real(): number {
    this.peek();
    const value = this.scanner.scanReal();
    if (!Number.isFinite(value)) throw this.unexpected("a number");
    return value;
  }

  private take(character: string): boolean {
    if (this.peek() !== code(character)) return false;
    this.scanner.position++;
    return true;
  }

  private expect(character: string): void {
    if (!this.take(character)) throw this.unexpected(character);
  }

  private unexpected(wanted: string): Error {
    return this.error(this.peek() < 0 ? `it ends where ${wanted} should follow` : `expected ${wanted}`);
  }

  /** Skips blanks and comments, and returns the next byte; −1 at the end. */
  private peek(): number {
    const { bytes, scanner } = this;
    let at = scanner.position;
    while (at < bytes.length) {
      if (bytes[at] <= space) at++;
      else if (bytes[at] === slash && bytes[at + 1] === slash) {
        while (at < bytes.length && bytes[at] !== newline) at++;
      } else if (bytes[at] === slash && bytes[at + 1] === star) {
        at += 4;
        while (at < bytes.length && !(bytes[at - 2] === star && bytes[at - 1] === slash)) at++;
      } else break;
    }
    scanner.position = at;
    return at < bytes.length ? bytes[at] : -1;
  }
}
