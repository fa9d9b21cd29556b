import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { inputError, type Span } from "@arbalest/diagnostics";
import { type MshFile, readMsh } from "@arbalest/msh";

/** Meshes a .geo file with the system's Gmsh. `path` is absolute, so Gmsh cannot take it for an option. */
export function meshGeometry(path: string, name: string, span: Span | undefined, refinement = 1): MshFile {
  return runGmsh(path, name, span, [["-3", "-clscale", String(1 / refinement)]]);
}

/** Splits the elements of a .msh file until they are `refinement` times smaller. Curved boundaries stay polygons. */
export function refineMesh(path: string, name: string, span: Span | undefined, refinement: number): MshFile {
  const splits = Math.log2(refinement);
  if (Number.isInteger(splits) && splits > 0) return runGmsh(path, name, span, Array(splits).fill(["-refine"]));
  const message = `${name} cannot be refined ${refinement} times: its elements can only be halved`;
  throw inputError({ code: "mesh/refinement", span, message, help: "use a ratio of 2, or name the .geo file" });
}

/** Each pass after the first works on the result of the one before. */
function runGmsh(path: string, name: string, span: Span | undefined, passes: readonly (readonly string[])[]): MshFile {
  if (!existsSync(path)) {
    const help = "the path is relative to the working directory, even in an included file";
    throw inputError({ code: "mesh/missing-geometry", span, message: `there is no file ${name}`, help });
  }
  const scratch = mkdtempSync(join(tmpdir(), "arbalest-"));
  try {
    const meshPath = join(scratch, "mesh.msh");
    for (const [pass, options] of passes.entries()) {
      const args = [pass === 0 ? path : meshPath, ...options, "-format", "msh22", "-bin", "-v", "1", "-o", meshPath];
      const gmsh = spawnSync("gmsh", args, { cwd: dirname(path), encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
      if (gmsh.error) {
        throw inputError({
          code: "mesh/no-gmsh",
          span,
          message: `${name} has to be meshed by Gmsh, which could not be run (${gmsh.error.message})`,
          help: "install it (apt-get install gmsh), or name a .msh file or a GRID instead",
        });
      }
      const complaints = `${gmsh.stdout}\n${gmsh.stderr}`.split("\n").filter((line) => line.startsWith("Error"));
      if (gmsh.status !== 0 || complaints.length > 0 || !existsSync(meshPath)) {
        const message = `Gmsh could not mesh ${name}`;
        const help = `open it in Gmsh to find the fault`;
        throw inputError({ code: "mesh/gmsh-failed", span, message, help, notes: complaints.slice(0, 5) });
      }
    }
    return readMsh(readFileSync(meshPath), name);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
