import { inputError, type Span } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";
import type { MshDataRows, MshExtraSection, MshFile } from "@arbalest/msh";

/** Rises when a file can no longer be read rightly by the versions before. */
export const FORMAT_VERSION = 1;

const SECTION = "Arbalest";
/** Lines stay under the thousand characters that arb reads. */
const LINE = /.{1,960}/g;
const BYTES_PER_PIECE = 64 * 720;
const ARRAY_MARK = "*";

/**
 * What Arbalest keeps in a .msh file for itself, each in an `$Arbalest` section, which other programs pass over.
 * A section is a line of JSON, then its arrays: each is a line `*i` or `*d` and its little-endian bytes in base 64.
 */
export interface Headers {
  /** The first record of a file. */
  run: { format: number; timestep?: number; newtstep: number; time?: number; intermediate: boolean };
  /**
   * The centring of each physical group that the mesh was built with. The others are regions that the input
   * defined.
   */
  groups: { centrings: [string, Centring][] };
  /** One mesh of the run; see mesh-parts.ts for its arrays. */
  part: { name: string; nodeCount: number; polyhedra?: PolyhedraHeader };
  /**
   * Pairs of a part's boundary nodes, the point of the true boundary between each pair, and the weight of its
   * conic.
   */
  curves: { part: number };
  /** Tags and values: the stored numbers behind the data block whose rows have this checksum. */
  exact: { name: string; checksum: number };
  /** Tags and values of an extension's field. Those of a node field are positions in $Nodes. */
  field: { name: string; centring: Centring | "none" };
  numbers: { name: string };
  /** The tags of the cells that are not in use. */
  holes: { count: number };
}

export interface PolyhedraHeader {
  dimension: 1 | 2 | 3;
  firstCellTag: number;
  groups: { name: string; centring: Centring }[];
}

export type RecordArray = Int32Array | Float64Array;

export function recordSection<Role extends keyof Headers>(
  role: Role,
  header: Headers[Role],
  arrays: readonly RecordArray[] = [],
): MshExtraSection {
  return {
    section: SECTION,
    write(out) {
      // A dollar sign in a user's name could pass for a section's marker.
      out.lines(JSON.stringify({ role, ...header }).replaceAll("$", "\\u0024"));
      for (const array of arrays) {
        out.lines(ARRAY_MARK + (array instanceof Int32Array ? "i" : "d"));
        const bytes = Buffer.from(array.buffer, array.byteOffset, array.byteLength);
        for (let at = 0; at < bytes.length; at += BYTES_PER_PIECE) {
          out.text(bytes.toString("base64", at, at + BYTES_PER_PIECE).replace(LINE, "$&\n"));
        }
      }
    },
  };
}

export class SavedRecord<Role extends keyof Headers = keyof Headers> {
  readonly role: Role;
  readonly header: Headers[Role];
  private readonly arrayTexts: Buffer[] = [];

  constructor(
    body: Uint8Array,
    private readonly fileName: string,
  ) {
    const text = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
    const headerEnd = text.indexOf("\n");
    try {
      this.header = JSON.parse(text.toString("utf8", 0, headerEnd));
      this.role = (this.header as unknown as { role: Role }).role;
    } catch {
      throw this.damaged();
    }
    for (let at = text.indexOf(ARRAY_MARK, headerEnd); at >= 0; ) {
      const next = text.indexOf(ARRAY_MARK, at + 1);
      this.arrayTexts.push(text.subarray(at + 1, next < 0 ? text.length : next));
      at = next;
    }
  }

  integers(position: number, length?: number): Int32Array {
    return new Int32Array(this.decode(position, "i", 4, length));
  }

  reals(position: number, length?: number): Float64Array {
    return new Float64Array(this.decode(position, "d", 8, length));
  }

  damaged(): Error {
    return inputError({
      code: "restart/damaged",
      message: `${this.fileName} has an $${SECTION} section that is damaged or does not fit the rest of the file`,
      help: "restart from another file, or from this one as it was written",
    });
  }

  private decode(position: number, type: string, entryBytes: number, length?: number): ArrayBuffer {
    const text = this.arrayTexts[position];
    if (text?.toString("latin1", 0, 1) !== type) throw this.damaged();
    const bytes = Buffer.from(text.toString("latin1", 1), "base64");
    if (bytes.length !== entryBytes * (length ?? Math.floor(bytes.length / entryBytes))) throw this.damaged();
    return new Uint8Array(bytes).buffer;
  }
}

/** A file's records. It refuses a format newer than this program's before it looks at any other. */
export function readRecords(file: MshFile, fileName: string, span?: Span): SavedRecord[] {
  const sections = file.otherSections.filter(({ name }) => name === SECTION);
  if (sections.length === 0) return [];
  const first = new SavedRecord<"run">(sections[0].body, fileName);
  const { format } = first.header;
  if (typeof format !== "number") throw first.damaged();
  if (format > FORMAT_VERSION) {
    throw inputError({
      code: "restart/newer-format",
      span,
      message: `${fileName} has format version ${format}, and this Arbalest reads up to version ${FORMAT_VERSION}`,
      help: "read it with a newer Arbalest",
    });
  }
  return sections.map(({ body }) => new SavedRecord(body, fileName));
}

export function recordsOf<Role extends keyof Headers>(
  records: readonly SavedRecord[],
  role: Role,
): SavedRecord<Role>[] {
  return records.filter((record): record is SavedRecord<Role> => record.role === role);
}

/** A 32-bit hash of a block's tags and of the bits of its values. It shows whether the block was edited. */
export function rowChecksum({ tag, values }: MshDataRows): number {
  return hashWords(new Int32Array(values.buffer, values.byteOffset, 2 * values.length), hashWords(tag, 1));
}

function hashWords(words: Int32Array, hash: number): number {
  for (let k = 0; k < words.length; k++) {
    hash = Math.imul(hash ^ words[k], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
