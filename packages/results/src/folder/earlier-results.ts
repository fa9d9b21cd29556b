import fs from "node:fs";
import { join } from "node:path";

const LOG_FILE = /^output.*\.(txt|csv|scr|stat)$/;
const FIELD_FILE = /\.(msh|vtk|dat|vtu|pvd)$/;

/** These empty files tell the next run how far one got before it was killed. */
const MOVING = ".moving-to-previous";
const NO_OUTPUT_YET = ".no-output-yet";

/** The results of earlier runs in an output folder and its `previous/`. */
export class EarlierResults {
  readonly previous: string;

  constructor(private readonly folder: string) {
    this.previous = join(folder, "previous");
  }

  /** Where the last run's file of this name is, until `setAside` has moved it. */
  locate(name: string): string {
    const here = join(this.folder, name);
    const alreadyMoved = this.has(NO_OUTPUT_YET) || (this.has(MOVING) && !fs.existsSync(here));
    return alreadyMoved ? join(this.previous, name) : here;
  }

  /**
   * Makes the folder's results the previous ones, by moving them or with `keep` by copying them.
   * A run that died before its first output has none, and does not push out those of the run before it.
   */
  setAside(keep: boolean, alsoNamed: readonly string[]): void {
    const names = resultNames(this.folder, alsoNamed);
    if (this.has(NO_OUTPUT_YET)) {
      if (!keep) for (const name of names) fs.rmSync(join(this.folder, name));
      return;
    }
    if (names.length === 0 && !this.has(MOVING)) return;
    fs.mkdirSync(this.previous, { recursive: true });
    if (!this.has(MOVING)) {
      for (const name of resultNames(this.previous, alsoNamed)) fs.rmSync(join(this.previous, name));
    }
    if (keep) {
      copyResults(this.folder, this.previous, alsoNamed);
      fs.rmSync(join(this.folder, MOVING), { force: true });
      return;
    }
    fs.writeFileSync(join(this.folder, MOVING), "");
    for (const name of names) fs.renameSync(join(this.folder, name), join(this.previous, name));
    fs.renameSync(join(this.folder, MOVING), join(this.folder, NO_OUTPUT_YET));
  }

  /** From now on the folder's own files are the last results. */
  noteOutput(): void {
    fs.rmSync(join(this.folder, NO_OUTPUT_YET), { force: true });
  }

  private has(marker: string): boolean {
    return fs.existsSync(join(this.folder, marker));
  }
}

export function copyResults(from: string, to: string, alsoNamed: readonly string[]): void {
  for (const name of resultNames(from, alsoNamed)) {
    const [source, copy] = [join(from, name), join(to, name)];
    fs.rmSync(copy, { force: true });
    if (fs.lstatSync(source).isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source), copy);
    else fs.copyFileSync(source, copy, fs.constants.COPYFILE_FICLONE);
  }
}

/** Links come first, so that none is ever left pointing at nothing. */
function resultNames(folder: string, alsoNamed: readonly string[]): string[] {
  const isResult = (entry: fs.Dirent) => {
    const { name } = entry;
    if (entry.isDirectory()) return false;
    if (name.endsWith(".msh") && entry.isFile()) return wasWrittenByARun(join(folder, name));
    return LOG_FILE.test(name) || FIELD_FILE.test(name) || alsoNamed.includes(name);
  };
  const entries = fs.readdirSync(folder, { withFileTypes: true }).filter(isResult);
  return entries.sort((a, b) => Number(b.isSymbolicLink()) - Number(a.isSymbolicLink())).map(({ name }) => name);
}

/** A user's own mesh may lie in the folder too, and must not be thrown away with the results. */
function wasWrittenByARun(path: string): boolean {
  if (/[\\/]output\.[^\\/]*$/.test(path)) return true;
  const head = Buffer.alloc(256);
  const descriptor = fs.openSync(path, "r");
  try {
    fs.readSync(descriptor, head);
  } finally {
    fs.closeSync(descriptor);
  }
  return head.includes("$arbSimulationInfo");
}
