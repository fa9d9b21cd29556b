import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Finished, fromRoot, runProgram } from "../programs.js";

/** An OpenFOAM case folder, made afresh. */
export class FoamCase {
  readonly folder: string;

  constructor(name: string) {
    this.folder = fromRoot(`bench/.cache/openfoam-${name}`);
    this.remove();
    mkdirSync(this.folder, { recursive: true });
  }

  /** Writes a dictionary or a field under its header. */
  write(path: string, body: string, type = "dictionary"): void {
    const file = join(this.folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `FoamFile { version 2.0; format ascii; class ${type}; object ${basename(path)}; }\n${body}\n`);
  }

  writeControl(steps: number, format: "ascii" | "binary"): void {
    this.write(
      "system/controlDict",
      `application none; startFrom startTime; startTime 0; stopAt endTime; endTime ${steps}; deltaT 1;
       writeControl timeStep; writeInterval ${steps}; writeFormat ${format}; writePrecision 12;`,
    );
  }

  run(program: string, ...args: string[]): Finished {
    return runProgram(program, args, this.folder);
  }

  text(path: string): string {
    return readFileSync(join(this.folder, path), "utf8");
  }

  /** The first list of an ASCII file, with the numbers of each item. */
  list(path: string): number[][] {
    const text = this.text(path);
    const start = text.indexOf("\n(\n") + 3;
    const lines = text.slice(start, text.indexOf("\n)", start)).split("\n");
    return lines.map((line) =>
      line
        .replace(/^\d*\(|\)$/g, "")
        .split(" ")
        .map(Number),
    );
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export interface PeerResult {
  /** Wall time of the solver: it includes reading the mesh, but not making it. */
  readonly seconds: number;
  readonly value?: number;
}

/** A peer's work, set up to be run any number of times. */
export interface PeerCase {
  run(): PeerResult;
  remove(): void;
}
