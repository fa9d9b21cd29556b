import { inputError, type Warn } from "@arbalest/diagnostics";

/** The characters that Windows-1252 puts at 0x80 to 0x9f. Some releases of Node decode it as Latin-1, without them. */
const windows1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The lines of an input file, whatever its encoding and line ends, with look-alike spaces made plain. */
export function decodeLines(content: Uint8Array | string, file: string, warn: Warn): string[] {
  const text = typeof content === "string" ? content : decodeBytes(content, file, warn);
  if (text.includes("\0")) {
    throw inputError({
      code: "input/not-text",
      message: `${file} is not a text file`,
      help: "save it as plain text, in UTF-8",
    });
  }
  const lines = text
    .replace(/[\ufeff\u200b\u2060]/g, "")
    .replace(/[\u00a0\u2000-\u200a\u202f]/g, " ")
    .replaceAll("\x1a", "")
    .replaceAll("\r", text.includes("\n") ? "" : "\n")
    .split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

function decodeBytes(bytes: Uint8Array, file: string, warn: Warn): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, k) => bytes[k] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return decodeUtf32(bytes, true);
  if (startsWith(0, 0, 0xfe, 0xff)) return decodeUtf32(bytes, false);
  // Without a byte-order mark, UTF-16 shows by the zero half of its first character, which is ASCII in any input.
  if (startsWith(0xff, 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if (startsWith(0xfe, 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(bytes, file, warn);
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}

/** Line by line, since a file that was edited in two programs can be UTF-8 in part. */
function decodeLegacy(bytes: Uint8Array, file: string, warn: Warn): string {
  const utf8 = new TextDecoder("utf-8");
  const lines: string[] = [];
  let warned = false;
  for (let start = 0; start <= bytes.length; ) {
    const newline = bytes.indexOf(0x0a, start);
    const line = bytes.subarray(start, newline < 0 ? bytes.length : newline);
    start += line.length + 1;
    const asUtf8 = utf8.decode(line);
    const fault = asUtf8.indexOf("\ufffd");
    lines.push(fault < 0 ? asUtf8 : Array.from(line, legacyCharacter).join(""));
    if (fault < 0 || warned || asUtf8.lastIndexOf("#", fault) >= 0) continue;
    warned = true;
    warn({
      code: "input/legacy-encoding",
      span: { file, line: lines.length, lineText: lines[lines.length - 1].trimEnd() },
      message: "this file is not UTF-8, so it was read as Windows-1252",
      help: "if letters come out wrong, save it as UTF-8",
    });
  }
  return lines.join("\n");
}

function legacyCharacter(byte: number): string {
  return windows1252[byte - 0x80] ?? String.fromCharCode(byte);
}
