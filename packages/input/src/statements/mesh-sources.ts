import { inputError, type Span, type Warn } from "@arbalest/diagnostics";
import type { FileContent, MeshFile, MeshGrid, MeshSource } from "../model/geometry.js";
import { resolvePath } from "../reader/paths.js";
import {
  expectNoValue,
  numberValue,
  type OptionItem,
  readOptionList,
  switchValue,
  unknownOption,
  wordValue,
} from "../text/option-list.js";
import type { Mutable } from "./draft.js";
import { type Statement, type StatementKind, statementNamed, takeExpression, takeRegion } from "./statement.js";

interface Settings {
  outputs: Mutable<MeshSource["outputs"]>;
  inputTransform: { scale: number[]; translate: number[] };
  outputTransform: { scale: number[]; translate: number[] };
}
type Editable<Source> = Mutable<Omit<Source, keyof Settings>> & Settings;
export type MeshDraft = Editable<MeshFile> | Editable<MeshGrid>;

const meshAndData: FileContent = { data: true, perCentring: false };
const dataFormats = ["elementdata", "elementnodedata", "elementnodelimiteddata"] as const;
const contentOption = /^(?:(no)|(centring)?(mesh)?)(?:(input)|(vtk|dat|vtu)?output)$/;
const transformOption = /^(input|output)(scale|inversescale|translate)(?:\[l=([1-3])(?:,([1-3]))?\])?$/;
const usualOptions = [
  ...["input", "output", "vtkoutput", "vtuoutput", "datoutput"].flatMap((row) => [row, `mesh${row}`, `centring${row}`]),
  ...["noinput", "nooutput", "inputscale", "inputtranslate", "outputscale", "outputtranslate", "version"],
  ...dataFormats,
];

function defaultSettings(): Settings & { version: "2.2" } {
  const identity = (): Settings["inputTransform"] => ({ scale: [1, 0, 0, 0, 1, 0, 0, 0, 1], translate: [0, 0, 0] });
  return { outputs: {}, version: "2.2", inputTransform: identity(), outputTransform: identity() };
}

/** The entry `output`, which stands for all meshes and regions of the run. */
export function wholeRunMesh(): MeshDraft {
  const outputs = { msh: meshAndData };
  return { ...defaultSettings(), kind: "file", basename: "output", path: "output/output.msh", outputs };
}

export const meshStatements: readonly StatementKind[] = [
  { pattern: /^(MSH_FILE|READ_GMSH)$/, spellings: ["MSH_FILE"], read: readMeshFile },
  statementNamed("GRID", readGrid),
  statementNamed("GLUE_FACES", readGlue),
];

function readMeshFile({ cursor, keyword, reading }: Statement): void {
  const word = cursor.word() ?? cursor.expected(`the path of a mesh file after ${keyword}`);
  const { span } = word;
  if (word.text.trim() === "")
    throw inputError({ code: "input/syntax", span, message: "the path of the mesh is empty" });
  const path = word.text.replaceAll("\\", "/");
  const basename = basenameOf(path);
  const folder = (of: string): string => resolvePath(resolvePath(reading.workingDirectory, of), "..");
  const known = reading.draft.meshes.get(basename);
  if (known?.kind === "grid" || (known?.span && folder(known.path) !== folder(path))) {
    throw inputError({
      code: "input/mesh-basename",
      span,
      message: `another mesh has the basename ${basename}, and their output files would collide`,
      help: "rename one of them; to add options to a mesh file, repeat its path",
      notes: known.span && [`the other is named at ${known.span.file}:${known.span.line}`],
    });
  }
  const mesh = known ?? { ...defaultSettings(), kind: "file", basename, path, input: meshAndData };
  mesh.path = path;
  mesh.span ??= span;
  reading.draft.meshes.set(basename, mesh);
  for (const item of readOptionList(cursor, keyword)) applyMeshOption(mesh, item, reading.report.warn);
}

/** Without folder and extension. Every OpenFOAM mesh is called polyMesh, so those go by the folder of their case. */
function basenameOf(path: string): string {
  const parts = path.split("/").filter((part) => part !== "" && part !== "." && part !== "..");
  const last = parts.at(-1) ?? "mesh";
  if (last === "polyMesh") return parts.findLast((part) => !["polyMesh", "constant", "output"].includes(part)) ?? last;
  return last.replace(/(?<=.)\.[^.]*$/, "");
}

function readGrid({ cursor, reading }: Statement): void {
  const { meshes } = reading.draft;
  const shape = takeExpression(cursor) ?? cursor.expected("a quoted shape after GRID", 'write GRID "rectangle(32,32)"');
  const stem = /\bname\s*=\s*([\p{L}\p{N}_-]+)/u.exec(shape.text)?.[1] ?? "grid";
  let basename = stem;
  for (let count = meshes.size; meshes.has(basename); count++) basename = `${stem}${count}`;
  const grid: MeshDraft = { ...defaultSettings(), kind: "grid", basename, shape, span: shape.span };
  meshes.set(basename, grid);
  for (const item of readOptionList(cursor, "GRID")) applyMeshOption(grid, item, reading.report.warn);
}

function applyMeshOption(mesh: MeshDraft, item: OptionItem, warn: Warn): void {
  const content = contentOption.exec(item.name);
  const transform = transformOption.exec(item.name);
  const dataFormat = dataFormats.find((format) => format === item.name);
  if (content || dataFormat) expectNoValue(item);
  if (content) setContent(mesh, content, item.span);
  else if (transform) setTransformEntries(mesh, transform, item);
  else if (dataFormat) mesh.elementData = dataFormat;
  else if (item.name === "version") mesh.version = wordValue(item, ["2.2", "4.1"]);
  else {
    const problem = unknownOption(item, "a mesh", usualOptions);
    // arb ignores these. One with a value is a misspelt scale or shift, and ignoring that would change the results.
    if (item.value !== undefined) throw inputError(problem);
    warn(problem);
  }
}

function setContent(mesh: MeshDraft, [, no, centring, meshOnly, input, format = "msh"]: string[], span: Span): void {
  const content = no ? undefined : { data: !meshOnly, perCentring: Boolean(centring) };
  if (!input) mesh.outputs[format as keyof MeshSource["outputs"]] = content;
  else if (mesh.kind === "file") mesh.input = content;
  else
    throw inputError({ code: "input/unknown-option", span, message: "a GRID is not read, so it has no input options" });
}

function setTransformEntries(mesh: MeshDraft, [, side, operation, row, column]: string[], item: OptionItem): void {
  const { scale, translate } = side === "input" ? mesh.inputTransform : mesh.outputTransform;
  const inverse = operation === "inversescale";
  const given = numberValue(
    item,
    inverse ? { text: "a number other than 0", holds: (value) => value !== 0 } : undefined,
  );
  if (operation === "translate" && column) {
    throw inputError({
      code: "input/option-value",
      span: item.span,
      message: `${item.written} can have only one index`,
    });
  }
  for (const i of row ? [Number(row) - 1] : [0, 1, 2]) {
    if (operation === "translate") translate[i] = given;
    else scale[3 * i + (column ? Number(column) - 1 : i)] = inverse ? 1 / given : given;
  }
}

function readGlue({ cursor, span, reading }: Statement): void {
  const first = takeRegion(cursor) ?? cursor.expected("a face <region> after GLUE_FACES");
  const second = takeRegion(cursor) ?? first;
  let translate = true;
  let reflect: 1 | 2 | 3 | undefined;
  for (const item of readOptionList(cursor, "GLUE_FACES")) {
    const translation = switchValue(item, "translate");
    if (translation !== undefined) translate = translation;
    else if (item.name === "noreflect") reflect = undefined;
    else if (item.name === "reflect") reflect = Number(wordValue(item, ["1", "2", "3"])) as 1 | 2 | 3;
    else throw inputError(unknownOption(item, "GLUE_FACES", ["translate", "notranslate", "reflect", "noreflect"]));
  }
  if (first.name === second.name && !reflect) {
    throw inputError({
      code: "input/glue-to-itself",
      span: first.span,
      message: `${first.name} is glued to itself, but not as a mirror`,
      help: "name a second region, or give the mirror's normal: reflect=1, 2 or 3",
    });
  }
  if (reflect) reading.strings.set(`<<reflect=${reflect}>>`, `reflect=${reflect}`, "global");
  reading.draft.glues.push({ first, second, translate, reflect, span });
}
