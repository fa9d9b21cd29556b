import type { PeriodicLink } from "../msh-file.js";
import { type Cursor, checkCount, readCount, TextCursor } from "./cursor.js";
import { type Format, openSection } from "./format.js";
import type { Section, Source } from "./source.js";

export function readPeriodic(source: Source, section: Section, format: Format): PeriodicLink[] {
  const { version } = format;
  // Format 2 writes this section as text even in a binary file.
  const cursor = version < 4 ? new TextCursor(source, section) : openSection(source, section, format);
  const tag = (what: string) => (version > 4 ? cursor.size(what) : cursor.int(what));
  const length = checkCount(cursor, tag("the number of periodic links"), "the number of periodic links", 4);
  return Array.from({ length }, () => {
    const dimension = cursor.int("an entity's dimension");
    const entity = cursor.int("an entity's tag");
    const masterEntity = cursor.int("the master entity's tag");
    const affine = Array.from({ length: affineLength(cursor, format) }, () => cursor.real("an affine coefficient"));
    const nodeTagPairs = new Int32Array(2 * readCount(cursor, "the number of node pairs", 2));
    for (let k = 0; k < nodeTagPairs.length; k++) nodeTagPairs[k] = tag("a periodic node");
    return { dimension, entity, masterEntity, affine, nodeTagPairs };
  });
}

function affineLength(cursor: Cursor, format: Format): number {
  if (format.version > 4) return readCount(cursor, "the number of affine coefficients", 1);
  return cursor.acceptAffineMark() ? 16 : 0;
}
