import { basename } from "node:path";
import type { Compound, VariableDefinition, VariableType } from "@arbalest/input";
import type { Stencil } from "@arbalest/mesh";
import type { MshDataBlock } from "@arbalest/msh";
import { partsOf, type RunMesh, type StoredValues } from "../run-data.js";
import { type BlockValues, readBlockValues } from "./block-values.js";
import { type SavedData, savedDataOf } from "./load-msh-file.js";
import { recordsOf } from "./records.js";
import { SavedElements } from "./saved-elements.js";

/** The data in the files that a run reads. */
export interface Restart {
  /** The time step of a transient run or the Newton step of a steady one, as the files have it. */
  readonly step?: number;
  /** Writes over a variable's values wherever the files have some for it, if it has `input`. True if they had any. */
  overwrite(definition: VariableDefinition, stored: StoredValues): boolean;
  /** The same for a field that was saved as extra state. */
  stateField(field: StoredValues & { readonly name: string }): boolean;
  /** Numbers that were saved as extra state. */
  numbers(name: string): number[] | undefined;
}

export function openRestart(run: RunMesh): Restart {
  return new RestartReader(run);
}

const READING_ORDER: readonly VariableType[] = ["constant", "output", "unknown", "transient", "derived", "equation"];
const NODE_TO_CELL_KERNEL = 4;

interface RestartFile {
  readonly saved: SavedData;
  elements(): SavedElements;
}

/** One column of a block that holds values of a variable. */
interface Match {
  readonly file: RestartFile;
  readonly block: MshDataBlock;
  readonly column: number;
}

class RestartReader implements Restart {
  readonly step?: number;
  private readonly files: RestartFile[] = [];
  private readonly matches = new Map<string, Match[]>();
  private readonly skipped = new Set<MshDataBlock>();
  /** The components of a compound come one after another, and share its block. */
  private lastRead?: BlockValues & { readonly block: MshDataBlock };
  private nodeToCell?: Stencil;

  constructor(private readonly run: RunMesh) {
    for (const loaded of run.loaded) {
      const saved = savedDataOf(loaded);
      if (!saved) continue;
      let elements: SavedElements | undefined;
      const build = () => new SavedElements(run.mesh, partsOf(run, loaded), saved.parts);
      this.files.push({ saved, elements: () => (elements ??= build()) });
    }
    if (this.files.length === 0) return;
    const rank = ({ type, r }: Compound) => 1000 * READING_ORDER.indexOf(type) + (type === "transient" ? r : 0);
    const compounds = run.model.compounds.filter(({ type }) => READING_ORDER.includes(type));
    for (const compound of compounds.sort((a, b) => rank(a) - rank(b))) this.findBlocks(compound);
    this.step = this.findStep();
  }

  overwrite(definition: VariableDefinition, stored: StoredValues): boolean {
    const matches = this.matches.get(definition.name) ?? [];
    for (const { file, block, column } of matches) {
      if (this.lastRead?.block !== block) {
        const kernel = () => (this.nodeToCell ??= this.run.cellKernels([NODE_TO_CELL_KERNEL])[0]);
        this.lastRead = { block, ...readBlockValues(block, definition.centring, file.saved, file.elements(), kernel) };
      }
      scatter(this.lastRead, column, block.componentCount, stored);
    }
    return matches.length > 0;
  }

  stateField(field: StoredValues & { readonly name: string }): boolean {
    const centring = field.region?.centring ?? "none";
    let found = false;
    for (const file of this.files) {
      for (const record of recordsOf(file.saved.records, "field")) {
        if (record.header.name !== field.name || record.header.centring !== centring) continue;
        const elements = file.elements();
        const element = record.integers(0).map((tag) => {
          if (centring === "node") return tag >= 0 && tag < elements.nodeCount ? elements.firstNode + tag : -1;
          return centring === "none" ? 0 : elements.find(tag, centring);
        });
        scatter({ element, values: record.reals(1, element.length) }, 0, 1, field);
        found = true;
      }
    }
    return found;
  }

  numbers(name: string): number[] | undefined {
    const records = this.files.flatMap(({ saved }) => recordsOf(saved.records, "numbers"));
    const record = records.findLast(({ header }) => header.name === name);
    return record && Array.from(record.reals(0));
  }

  private findBlocks(compound: Compound): void {
    for (const [position, definition] of compound.components.entries()) {
      if (!definition || !(compound.options.input || definition.options.component.input)) continue;
      const matches: Match[] = [];
      for (const file of this.files) {
        for (const block of file.saved.blocks) {
          const name = block.name.startsWith("<") ? block.name : `<${block.name}>`;
          const isWhole = name === compound.name;
          if (!isWhole && name !== definition.name) continue;
          const fits = this.fits(block, compound, isWhole ? compound.components.length : 1);
          if (fits) matches.push({ file, block, column: isWhole ? position : 0 });
        }
      }
      this.matches.set(definition.name, matches);
    }
  }

  private fits(block: MshDataBlock, { centring }: Compound, componentCount: number): boolean {
    const kinds =
      centring === "none" ? ["Data"] : centring === "cell" ? ["ElementData", "ElementNodeData"] : ["ElementData"];
    if (kinds.includes(block.kind) && block.componentCount === componentCount) return true;
    const reason = kinds.includes(block.kind)
      ? `it has ${block.componentCount} components, and the variable has ${componentCount}`
      : `it is $${block.kind}, and a ${centring}-centred variable is read from $${kinds.join(" or $")}`;
    if (!this.skipped.has(block)) {
      this.run.warn?.({
        code: "restart/block-skipped",
        span: block.locate(),
        message: `${block.name} is not read: ${reason}`,
      });
    }
    this.skipped.add(block);
    return false;
  }

  private findStep(): number | undefined {
    const stepped = [...this.matches.values()].flat().filter(({ block }) => block.step > 0);
    if (stepped.length === 0) return undefined;
    const [{ file, block }] = stepped;
    const other = stepped.find((match) => match.block.step !== block.step)?.block;
    if (other) {
      const message = `${other.name} is from step ${other.step}, but the run takes ${block.name}'s step ${block.step}`;
      this.run.warn?.({ code: "restart/mixed-steps", span: other.locate(), message });
    }
    const unfinished = this.run.model.transient ? unfinishedTimestep(file.saved) : undefined;
    if (unfinished === undefined) return block.step;
    this.run.warn?.({
      code: "restart/unfinished-step",
      message: `${file.saved.name} is from inside time step ${unfinished}, which the run takes as done`,
      help: "restart from the file of a whole step if there is one",
    });
    return unfinished;
  }
}

/** The blocks of a file from inside the Newton loop carry the Newton step, so the time step is found elsewhere. */
function unfinishedTimestep({ name, records }: SavedData): number | undefined {
  const header = recordsOf(records, "run").at(0)?.header;
  if (header) return header.intermediate ? header.timestep : undefined;
  const match = /\.newt\d+\.(\d+)\./.exec(basename(name));
  return match ? Number(match[1]) : undefined;
}

/** A variable on a changing region is stored on the whole of the region that contains it. */
function scatter({ element, values }: BlockValues, column: number, width: number, stored: StoredValues): void {
  const mask = (stored.region?.storage ?? stored.region)?.mask;
  for (let row = 0; row < element.length; row++) {
    if (element[row] >= 0 && (!mask || mask[element[row]] === 1))
      stored.values[element[row]] = values[row * width + column];
  }
}
