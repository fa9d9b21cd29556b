import { guardExit } from "@arbalest/heap";
import { NUMBER_ROOM, putInteger, putReal, roundToDigits, tabulateDigits } from "./format-number.js";

/** Takes the next bytes of a file. They are overwritten once it returns. */
export type ByteSink = (chunk: Uint8Array) => void;

const BUFFER_BYTES = 1 << 17;
const SPACE = 32;
const NEWLINE = 10;
const BASE64 = Uint8Array.from("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", (letter) =>
  letter.charCodeAt(0),
);
const BASE64_PAD = 61;
const BASE64_PIECE = 3 * 4096;

/** Builds a text file in a buffer that it hands to a sink. Each number is followed by a space. */
export class ByteWriter {
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private readonly view = new DataView(this.buffer.buffer);
  private length = 0;

  /** @param digits the significant digits of reals; without it they read back exactly */
  constructor(
    private readonly sink: ByteSink,
    private readonly digits = 0,
  ) {
    tabulateDigits();
    guardExit();
  }

  /** A 32-bit integer. */
  integer(value: number): void {
    if (this.length > BUFFER_BYTES - NUMBER_ROOM) this.flush();
    const end = putInteger(this.view, this.length, value);
    this.buffer[end] = SPACE;
    this.length = end + 1;
  }

  real(value: number): void {
    if (this.length > BUFFER_BYTES - NUMBER_ROOM) this.flush();
    const end = putReal(this.view, this.length, this.digits === 0 ? value : roundToDigits(value, this.digits));
    this.buffer[end] = SPACE;
    this.length = end + 1;
  }

  /** Ends a row with the first `count` of these integers. */
  integerRow(values: Int32Array, count: number): void {
    for (let k = 0; k < count; k++) this.integer(values[k]);
    this.endRow();
  }

  /** Ends a row with the reals from `start` up to `end`. */
  realRow(values: Float64Array, start: number, end: number): void {
    for (let k = start; k < end; k++) this.real(values[k]);
    this.endRow();
  }

  /** Ends a row of one or more numbers: the space after the last becomes a line end. */
  endRow(): void {
    this.buffer[this.length - 1] = NEWLINE;
  }

  /** As UTF-8. */
  text(text: string): void {
    const bytes = new TextEncoder().encode(text);
    if (this.length + bytes.length > BUFFER_BYTES) this.flush();
    if (bytes.length > BUFFER_BYTES) {
      this.sink(bytes);
      return;
    }
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Each on a line of its own. */
  lines(...lines: readonly (string | number)[]): void {
    this.text(lines.map((line) => `${line}\n`).join(""));
  }

  /** The bytes of an array in base 64, unbroken. Pieces whose lengths are multiples of three join up. */
  base64(data: ArrayBufferView): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    for (let start = 0; start < bytes.length; start += BASE64_PIECE) {
      if (this.length > BUFFER_BYTES - 2 * BASE64_PIECE) this.flush();
      this.length = putBase64(this.buffer, this.length, bytes, start, Math.min(start + BASE64_PIECE, bytes.length));
    }
  }

  /** Hands over what is left. Call it last. */
  flush(): void {
    if (this.length > 0) this.sink(this.buffer.subarray(0, this.length));
    this.length = 0;
  }
}

function putBase64(out: Uint8Array, at: number, bytes: Uint8Array, start: number, end: number): number {
  for (let k = start; k < end; k += 3) {
    const triple = (bytes[k] << 16) | (k + 1 < end ? bytes[k + 1] << 8 : 0) | (k + 2 < end ? bytes[k + 2] : 0);
    out[at++] = BASE64[triple >> 18];
    out[at++] = BASE64[(triple >> 12) & 63];
    out[at++] = k + 1 < end ? BASE64[(triple >> 6) & 63] : BASE64_PAD;
    out[at++] = k + 2 < end ? BASE64[triple & 63] : BASE64_PAD;
  }
  return at;
}

/** All that `write` gives to a sink, in one array. */
export function collectBytes(write: (sink: ByteSink) => void): Uint8Array {
  const chunks: Uint8Array[] = [];
  write((chunk) => chunks.push(chunk.slice()));
  const whole = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
