import { gunzipSync } from "node:zlib";
import { inputError } from "@arbalest/diagnostics";
import type { Polyhedra, PolyhedralGroup, Stencil } from "@arbalest/mesh";
import { flatten } from "./flatten.js";
import { FoamFile } from "./foam-file.js";

/** Gives the bytes of a file of the folder, such as `points` or `points.gz`; undefined if there is no such file. */
export type ReadFile = (fileName: string) => Uint8Array | undefined;

interface Patch extends PolyhedralGroup {
  readonly isEmptyType: boolean;
}

/**
 * Reads an OpenFOAM polyMesh folder, for `buildMesh`. Patches and zones become groups. Each direction that has `empty`
 * patches is taken out, which leaves a mesh of two dimensions, or one, through the origin.
 * @param folder its name, for messages
 */
export function readPolyMesh(readFile: ReadFile, folder = "polyMesh"): Polyhedra {
  const open = (fileName: string): FoamFile | undefined => openFile(readFile, folder, fileName);
  const need = (fileName: string): FoamFile => {
    const file = open(fileName);
    if (file) return file;
    throw inputError({
      code: "polymesh/missing-file",
      message: `${folder} has no file named ${fileName} or ${fileName}.gz`,
      help: "name the folder that holds points, faces, owner, neighbour and boundary: usually constant/polyMesh",
    });
  };
  const coordinates = need("points").vectors();
  const faceNodes = readFaces(need("faces"));
  const faceCount = faceNodes.rowStart.length - 1;
  const owner = readCellsOfFaces(need("owner"), faceCount, faceCount);
  const neighbour = readCellsOfFaces(need("neighbour"), 0, faceCount);
  const patches = readPatches(need("boundary"), faceCount);
  const zones = [
    ...readZones(open("cellZones"), "cell", "cellLabels"),
    ...readZones(open("faceZones"), "face", "faceLabels"),
    ...readZones(open("pointZones"), "node", "pointLabels"),
  ];
  const kept = patches
    .filter((patch) => !patch.isEmptyType)
    .map(({ name, centring, members }) => ({ name, centring, members }));
  const solid: Polyhedra = { dimension: 3, coordinates, faceNodes, owner, neighbour, groups: [...kept, ...zones] };
  const emptyFaces = patches
    .filter((patch) => patch.isEmptyType && patch.members.length > 0)
    .map((patch) => patch.members);
  return emptyFaces.length > 0 ? flatten(solid, emptyFaces, folder) : solid;
}

function openFile(readFile: ReadFile, folder: string, fileName: string): FoamFile | undefined {
  const plain = readFile(fileName);
  if (plain) return new FoamFile(plain, `${folder}/${fileName}`);
  const packed = readFile(`${fileName}.gz`);
  const name = `${folder}/${fileName}.gz`;
  return packed && new FoamFile(unpack(packed, name), name);
}

function unpack(packed: Uint8Array, name: string): Uint8Array {
  try {
    const buffer = gunzipSync(packed);
    return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw inputError({
      code: "polymesh/gzip",
      message: `cannot unpack ${name}: ${cause}`,
      help: "copy or write the mesh again",
    });
  }
}

/** Faces come as a list of lists, or as the two arrays of compressed rows. */
function readFaces(file: FoamFile): Stencil {
  if (file.className === "faceCompactList") {
    const [rowStart, index] = [file.labels(), file.labels()];
    const isSorted = rowStart.every((start, row) => (row === 0 ? start === 0 : start >= rowStart[row - 1]));
    if (!isSorted || rowStart.at(-1) !== index.length) throw file.error("its two lists do not fit together");
    return { rowStart, index };
  }
  const rowStart = new Int32Array(file.room + 1);
  const index = new Int32Array(file.room);
  let count = 0;
  file.forEachItem(file.listLength(), () => {
    rowStart[count + 1] = file.labelsInto(index, rowStart[count], file.listLength());
    count++;
  });
  return { rowStart: rowStart.subarray(0, count + 1), index: index.subarray(0, rowStart[count]) };
}

/** One cell for each face, or −1 past the end of the list. */
function readCellsOfFaces(file: FoamFile, leastCount: number, faceCount: number): Int32Array {
  const listed = file.labels();
  if (listed.length < leastCount || listed.length > faceCount) {
    throw file.error(`it has ${listed.length} entries, but there are ${faceCount} faces`);
  }
  const cells = new Int32Array(faceCount).fill(-1, listed.length);
  cells.set(listed);
  return cells;
}

function readPatches(file: FoamFile, faceCount: number): Patch[] {
  return file.namedDictionaries().map(([name, entries]) => {
    const [first, count] = ["startFace", "nFaces"].map((key) => Number(entries.get(key)));
    if (![first, count].every((value) => Number.isInteger(value) && value >= 0) || first + count > faceCount) {
      throw file.error(`the startFace and nFaces of ${name} do not lie among the ${faceCount} faces`);
    }
    const members = new Int32Array(count).map((_, k) => first + k);
    return { name, centring: "face", members, isEmptyType: entries.get("type") === "empty" };
  });
}

function readZones(file: FoamFile | undefined, centring: PolyhedralGroup["centring"], key: string): PolyhedralGroup[] {
  if (!file) return [];
  return file.namedDictionaries().map(([name, entries]) => {
    const members = entries.get(key);
    if (typeof members !== "object") throw file.error(`the zone ${name} has no ${key}`);
    return { name, centring, members };
  });
}
