import { decodeText, type Section, type Source } from "./source.js";

const DOLLAR = 36;
const BYTE_ORDER_MARK_END = 0xbf;
const LONGEST_MARKER = 256;

/** Every `$Name` … `$EndName` of the file, in order. Like Gmsh, it passes over any text between them. */
export function findSections(source: Source): Section[] {
  const { bytes } = source;
  const sections: Section[] = [];
  for (let at = bytes.indexOf(DOLLAR); at >= 0; at = bytes.indexOf(DOLLAR, at + 1)) {
    if (!startsLine(bytes, at)) continue;
    const lineEnd = source.lineEnd(at);
    const name = decodeText(bytes.subarray(at + 1, Math.min(lineEnd, at + LONGEST_MARKER))).split(/\s/)[0];
    if (name === "NOD") refuseVersionOne(source, at);
    if (name.startsWith("End")) {
      source.fail(at, {
        code: "msh/stray-end",
        message: `$${name} closes a section that was never opened`,
        help: `restore the line $${name.slice(3)} above it, or save the mesh again`,
      });
    }
    if (!/^\w+$/.test(name)) {
      at = lineEnd;
      continue;
    }
    const end = findMarker(bytes, `$End${name}`, lineEnd);
    if (end < 0) {
      source.fail(at, {
        code: "msh/truncated",
        message: `the file ends inside $${name}: there is no $End${name}`,
        help: "the file was cut short; copy or save it again",
      });
    }
    sections.push({ name, start: lineEnd + 1, end });
    at = end;
  }
  return sections;
}

function startsLine(bytes: Uint8Array, position: number): boolean {
  let at = position - 1;
  while (bytes[at] === 32 || bytes[at] === 9) at--;
  return at < 0 || bytes[at] === 10 || (at === 2 && bytes[at] === BYTE_ORDER_MARK_END);
}

/** Binary data may run right up to the marker, so it need not start a line. */
function findMarker(bytes: Uint8Array, marker: string, from: number): number {
  for (let at = bytes.indexOf(DOLLAR, from); at >= 0; at = bytes.indexOf(DOLLAR, at + 1)) {
    let matched = 1;
    while (matched < marker.length && bytes[at + matched] === marker.charCodeAt(matched)) matched++;
    if (matched === marker.length && !(bytes[at + matched] > 32)) return at;
  }
  return -1;
}

function refuseVersionOne(source: Source, position: number): never {
  source.fail(position, {
    code: "msh/version",
    message: "this is Gmsh's format 1, which is not read",
    help: "convert it: gmsh -0 old.msh -format msh22 -o new.msh",
  });
}
