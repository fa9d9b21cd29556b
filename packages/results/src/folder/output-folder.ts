import fs from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { ArbalestError, inputError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { copyResults, EarlierResults } from "./earlier-results.js";
import { writing } from "./file-errors.js";
import { lockFolder } from "./folder-lock.js";
import { keepInputCopies } from "./input-copies.js";
import { appendWhole, PARTIAL_FILE, pointLink, writeWholeText } from "./whole-files.js";

const TOUCH_FILES = "kill stopback stopiter stopnewt stop stoptime halt dumpnewt dump dumptime".split(" ");
const UNWRAPPED_INPUT = "unwrapped_input.arb";
const REFUSED_INPUT = "unwrapped_refused_input.arb";
const DISPOSABLE = /^debug\..*msh$|_(warnings|details)\.txt$/;

export interface OutputFolderOptions {
  /** What relative paths start from; the process's own unless given. */
  readonly workingDirectory?: string;
  /** Keeps the earlier results in place, and appends to them. */
  readonly continue?: boolean;
  /** With `continue`, the folder whose results are copied in and continued. */
  readonly previousOutput?: string;
}

/** The folder that a run writes to. Earlier results stay as they are until `openResults` is called on it. */
export class OutputFolder {
  /** Absolute. */
  readonly path: string;
  readonly workingDirectory: string;
  private readonly earlier: EarlierResults;
  private readonly continuedFrom?: string;
  private touchFolder: string;
  private release?: () => void;
  private begun = false;
  private readonly heldText = new Map<string, string>();

  constructor(
    /** As the user wrote it. */
    readonly name: string,
    private readonly options: OutputFolderOptions = {},
  ) {
    this.workingDirectory = resolve(options.workingDirectory ?? ".");
    this.path = resolve(this.workingDirectory, name);
    this.touchFolder = this.path;
    this.earlier = new EarlierResults(this.path);
    const from = options.continue && options.previousOutput && resolve(this.workingDirectory, options.previousOutput);
    if (from && !isSameFolder(from, this.path)) this.continuedFrom = from;
  }

  /** Makes the folder and claims it until `close`. Refuses one that a live run holds. */
  lock(): void {
    if (this.release) return;
    this.checkPlaces();
    writing(this.name, () => {
      fs.mkdirSync(this.path, { recursive: true });
      this.release = lockFolder(this.path, this.name);
      for (const name of TOUCH_FILES) removeFile(join(this.path, name));
    });
  }

  /**
   * The file that a path in the input means: `output/previous/…` is the last run's, even before they are moved
   * there.
   */
  resolveInput(path: string): string {
    const full = resolve(this.workingDirectory, path);
    if (this.begun) return full;
    const inPrevious = basename(dirname(full)) === "previous" && isSameFolder(dirname(dirname(full)), this.path);
    if (this.continuedFrom && (inPrevious || isSameFolder(dirname(full), this.path))) {
      return join(this.continuedFrom, basename(full));
    }
    return inPrevious ? this.earlier.locate(basename(full)) : full;
  }

  /** Sets the earlier results aside, and records the input. `openResults` calls it. */
  begin(model: Model): void {
    this.lock();
    if (this.begun) return;
    const inputs = model.files.filter((file) => !file.included).map(({ path }) => resolve(this.workingDirectory, path));
    writing(this.name, () => {
      for (const name of fs.readdirSync(this.path)) {
        if (DISPOSABLE.test(name) || PARTIAL_FILE.test(name)) removeFile(join(this.path, name));
      }
      const probeFiles = model.probeOptions ? [model.probeOptions.file] : [];
      this.earlier.setAside(this.options.continue === true && !this.continuedFrom, probeFiles);
      if (this.continuedFrom) copyResults(this.continuedFrom, this.path, probeFiles);
      keepInputCopies(join(this.path, "input_files"), inputs);
      if (!model.general.outputDirTouchFiles) {
        this.touchFolder = this.workingDirectory;
        for (const name of TOUCH_FILES) removeFile(join(this.touchFolder, name));
      }
    });
    this.saveSetupData(UNWRAPPED_INPUT, model.unwrapped);
    writing(this.name, () => removeFile(join(this.path, "setup_data", REFUSED_INPUT)));
    this.linkAsLatest();
    this.begun = true;
    this.writeHeldText();
  }

  /**
   * Keeps what was read of an input that has been refused. Beside an earlier run's results it takes another name, so
   * that they keep their own. A folder that is busy or cannot be written is left alone: the refusal matters more.
   */
  saveRefusedInput(unwrapped: string): void {
    try {
      this.lock();
      this.saveSetupData(fs.existsSync(join(this.path, "input_files")) ? REFUSED_INPUT : UNWRAPPED_INPUT, unwrapped);
    } catch (error) {
      if (!(error instanceof ArbalestError)) throw error;
    }
  }

  /** Tells the folder that this run has results of its own, which the next run is to keep. */
  noteOutput(): void {
    writing(this.name, () => this.earlier.noteOutput());
  }

  /** Adds to a file in the folder. Text that comes before the earlier results are set aside is held until then. */
  appendText(name: string, text: string): void {
    if (this.begun) appendWhole(join(this.path, name), [text]);
    else this.heldText.set(name, (this.heldText.get(name) ?? "") + text);
  }

  /** Whether the user has made a file such as `stop`. */
  hasTouchFile(name: string): boolean {
    return fs.statSync(join(this.touchFolder, name), { throwIfNoEntry: false })?.isFile() ?? false;
  }

  /** As `hasTouchFile`, but deletes the file. */
  takeTouchFile(name: string): boolean {
    return writing(name, () => removeFile(join(this.touchFolder, name)));
  }

  /** Frees the folder for other runs. */
  close(): void {
    const { release } = this;
    if (!release) return;
    this.release = undefined;
    try {
      this.writeHeldText();
    } finally {
      release();
      if (!this.begun && fs.existsSync(this.path) && fs.readdirSync(this.path).length === 0) fs.rmdirSync(this.path);
    }
  }

  private saveSetupData(name: string, text: string): void {
    const folder = join(this.path, "setup_data");
    writing(folder, () => fs.mkdirSync(folder, { recursive: true }));
    writeWholeText(join(folder, name), text);
  }

  private checkPlaces(): void {
    if (isSameFolder(this.path, this.workingDirectory)) {
      throw inputError({
        code: "output/working-folder",
        message: "the output folder is the working folder, whose files a run would move and later delete",
        help: "name a folder of its own, such as --output results",
      });
    }
    if (this.continuedFrom && !fs.statSync(this.continuedFrom, { throwIfNoEntry: false })?.isDirectory()) {
      throw inputError({
        code: "output/no-previous",
        message: `there is no folder ${this.options.previousOutput} to continue from`,
        help: "give --previous-output the output folder of an earlier run",
      });
    }
    if (this.continuedFrom && isSameFolder(this.continuedFrom, this.earlier.previous)) {
      throw inputError({
        code: "output/no-previous",
        message: `cannot continue from ${this.options.previousOutput}, which this run would empty`,
        help: "copy that folder elsewhere first, or choose another output folder with --output",
      });
    }
  }

  private writeHeldText(): void {
    const held = [...this.heldText];
    this.heldText.clear();
    for (const [name, text] of held) appendWhole(join(this.path, name), [text]);
  }

  private linkAsLatest(): void {
    const link = join(this.workingDirectory, "latest_output");
    const existing = fs.lstatSync(link, { throwIfNoEntry: false });
    if (existing && (!existing.isSymbolicLink() || isSameFolder(link, this.path))) return;
    pointLink(link, relative(fs.realpathSync(this.workingDirectory), fs.realpathSync(this.path)));
  }
}

function isSameFolder(a: string, b: string): boolean {
  return a === b || (fs.existsSync(a) && fs.existsSync(b) && fs.realpathSync(a) === fs.realpathSync(b));
}

/** False if there was no such file. A folder of that name is left alone. */
function removeFile(path: string): boolean {
  const isFile = fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  if (isFile) fs.rmSync(path, { force: true });
  return isFile;
}
