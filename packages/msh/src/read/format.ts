import { BinaryCursor, type BinaryLayout, type Cursor, TextCursor } from "./cursor.js";
import type { Section, Source } from "./source.js";

/** What `$MeshFormat` says about the rest of the file. */
export interface Format {
  readonly version: number;
  /** Absent in an ASCII file. */
  readonly binary?: BinaryLayout;
}

export function readFormat(source: Source, sections: readonly Section[]): Format {
  const section = sections.find(({ name }) => name === "MeshFormat");
  if (!section) {
    source.fail(0, {
      code: "msh/not-msh",
      message: "this is not a Gmsh mesh: it has no $MeshFormat section",
      help: notMshAdvice(source.bytes),
    });
  }
  const text: TextCursor = new TextCursor(source, section);
  const version = text.real("the format's version");
  if (![2, 2.1, 2.2, 4, 4.1].includes(version)) {
    text.fail({
      code: "msh/version",
      message: `Gmsh's format ${version} is not read; 2.0 to 2.2, 4.0 and 4.1 are`,
      help: "convert it: gmsh -0 old.msh -format msh22 -o new.msh",
    });
  }
  const fileType = text.int("the file type, 0 or 1");
  const dataSize = text.int("the data size");
  if (fileType === 0) return { version };

  const one = source.bytes.subarray(text.nextLine(), text.nextLine() + 4).join();
  const sizeIsValid = dataSize === 8 || (dataSize === 4 && version === 4.1);
  if (fileType !== 1 || !sizeIsValid || (one !== "1,0,0,0" && one !== "0,0,0,1")) {
    text.fail({
      code: "msh/binary-header",
      message: "the header is neither that of an ASCII file nor that of a binary one",
      help: "save the mesh again; a binary file must not be copied or edited as text",
    });
  }
  const sizeBytes = version === 4 ? longBytes(source, sections) : dataSize;
  return { version, binary: { littleEndian: one === "1,0,0,0", sizeBytes } };
}

/** Format 4.0 counts in C's `long`, whose width it does not state. $Nodes opens with two counts that show it. */
function longBytes(source: Source, sections: readonly Section[]): number {
  const start = sections.find(({ name }) => name === "Nodes")?.start ?? 0;
  const isSet = (word: number) => source.bytes.subarray(start + 4 * word, start + 4 * word + 4).some(Boolean);
  return isSet(0) && isSet(1) ? 4 : 8;
}

function notMshAdvice(bytes: Uint8Array): string {
  if (bytes.length === 0) return "the file is empty; save the mesh again";
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return "the file is compressed; unpack it with gunzip";
  if (bytes[0] >= 0xfe && bytes[1] >= 0xfe) return "the file is in UTF-16; save it as UTF-8";
  return "other programs use the ending .msh too; export the mesh in Gmsh's format 2.2 or 4.1";
}

/** A cursor on a section that is all in the file's encoding. */
export function openSection(source: Source, section: Section, format: Format): Cursor {
  return format.binary ? new BinaryCursor(source, section, format.binary) : new TextCursor(source, section);
}

/** A cursor on the rest of a section whose first lines are text in either encoding. */
export function afterHeader(source: Source, section: Section, format: Format, header: TextCursor): Cursor {
  return format.binary ? new BinaryCursor(source, section, format.binary, header.nextLine()) : header;
}
