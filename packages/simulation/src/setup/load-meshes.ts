import { readFileSync, statSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { inputError, type Span, type Warn } from "@arbalest/diagnostics";
import type { MeshSource as MeshEntry, Model } from "@arbalest/input";
import { gridSource, type MeshSource, type Transform } from "@arbalest/mesh";
import { readMsh } from "@arbalest/msh";
import { type LoadedMesh, loadMshFile, type OutputFolder } from "@arbalest/results";
import { placeError } from "../failures/place-error.js";

interface Surroundings {
  readonly workingDirectory: string;
  readonly folder?: OutputFolder;
  readonly gridRefinement?: number;
  readonly warn: Warn;
}

/** Reads or makes each mesh that the input names, in order. */
export async function loadMeshes(model: Model, surroundings: Surroundings): Promise<LoadedMesh[]> {
  const loaded: LoadedMesh[] = [];
  const loadOptions = { ...surroundings, regions: model.regions };
  for (const entry of model.meshes) {
    if (entry.kind === "grid") {
      loaded.push({
        entry,
        sources: [
          { ...gridSource(entry.shape, surroundings.gridRefinement), span: entry.span, transform: transformOf(entry) },
        ],
      });
    } else if (entry.input) {
      const source = await foreignSource(
        resolve(surroundings.workingDirectory, entry.path),
        entry.path,
        entry.span,
        surroundings.gridRefinement,
      );
      loaded.push(
        source ? { entry, sources: [{ ...source, transform: transformOf(entry) }] } : loadMshFile(entry, loadOptions),
      );
    }
  }
  return loaded;
}

/** A run of none-centred variables needs no cells. The reader has warned already if `output` is named but not read. */
export function warnOfNoCells({ meshes: [output], variables }: Model, loaded: readonly LoadedMesh[], warn: Warn): void {
  const field = variables.find(({ centring }) => centring !== "none");
  const [first] = loaded;
  if (!field || (!first && output.span)) return;
  warn({
    code: "mesh/none",
    span: first?.entry.span ?? field.span,
    message: `${first ? "the mesh has no cells" : "the run has no mesh"}, so ${field.name} has no values`,
    help: first
      ? "mesh the geometry before saving it, and put its surfaces or volumes in a physical group"
      : 'add a statement such as MSH_FILE "mesh.msh" or GRID "rectangle(32,32)"',
  });
}

/** A .msh file, a .geo file or a polyMesh folder, ready for `buildMesh`. */
export async function readMeshSource(path: string, { workingDirectory = process.cwd() } = {}): Promise<MeshSource> {
  const fullPath = resolve(workingDirectory, path);
  const source = await foreignSource(fullPath, path);
  if (source) return source;
  if (kindOf(fullPath) === "file") return { name: path, msh: readMsh(readFileSync(fullPath), path) };
  const help = "name a .msh file, a .geo file or a polyMesh folder";
  throw inputError({ code: "mesh/not-found", message: `there is no file or folder ${path}`, help });
}

/** A .geo file, a polyMesh folder or a .msh file that is to be refined; undefined for anything else. */
async function foreignSource(path: string, name: string, span?: Span, refinement = 1): Promise<MeshSource | undefined> {
  if (extname(path).toLowerCase() === ".geo") {
    const { meshGeometry } = await import("./gmsh.js");
    return { name, span, msh: meshGeometry(path, name, span, refinement) };
  }
  if (refinement !== 1 && kindOf(path) === "folder") {
    const help = "refine it with OpenFOAM, and compare the runs yourself";
    throw inputError({ code: "mesh/refinement", span, message: `the polyMesh ${name} cannot be refined`, help });
  }
  if (refinement !== 1)
    return { name, span, msh: (await import("./gmsh.js")).refineMesh(path, name, span, refinement) };
  if (basename(path) === "polyMesh" && !kindOf(path)) {
    const help = "make the mesh first, with blockMesh for instance; the path starts from the working folder";
    throw inputError({ code: "polymesh/missing-folder", span, message: `there is no folder ${name}`, help });
  }
  if (kindOf(path) !== "folder") return undefined;
  const { readPolyMesh } = await import("@arbalest/polymesh");
  const read = (file: string): Uint8Array | undefined =>
    kindOf(join(path, file)) === "file" ? readFileSync(join(path, file)) : undefined;
  try {
    return { name, span, polyhedra: readPolyMesh(read, name) };
  } catch (error) {
    throw placeError(error, () => span);
  }
}

function transformOf({ inputTransform }: MeshEntry): Transform {
  return { matrix: inputTransform.scale, shift: inputTransform.translate };
}

function kindOf(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}
