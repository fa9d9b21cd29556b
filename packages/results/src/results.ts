import { join } from "node:path";
import { type FortranFormat, formatNumber } from "@arbalest/output";
import type { OutputFolder } from "./folder/output-folder.js";
import { appendWhole } from "./folder/whole-files.js";
import type { RunData, Step } from "./run-data.js";
import { cellTable } from "./write/cell-table.js";
import { FieldFiles, type OutputOccasion } from "./write/field-files.js";
import { numberFormat } from "./write/number-format.js";
import { commentLines, runInfo } from "./write/run-info.js";
import { statBlock } from "./write/stat-file.js";
import { StepFile, type StepVariable, stepVariables } from "./write/step-file.js";

export interface ResultsOptions {
  /** Writes .vtu files as if the input had asked for them. */
  readonly vtu?: boolean;
  /** The program's, for the files' headers. */
  readonly version?: string;
}

export interface NewtonStepReport extends Step {
  readonly residual: number;
  readonly lambda?: number;
  readonly trials?: number;
}

/** Writes a run's results. When to write is the caller's decision. */
export interface Results {
  /** The variables and probes that a row of the step file reads. */
  readonly stepVariables: readonly StepVariable[];
  /** A row of output_step.csv, unless that file is off. */
  writeRow(step: Step): void;
  /**
   * The field files, a block of output.stat, and a table of output.txt if that is due. Returns the field files'
   * paths.
   */
  writeOutput(step: Step, occasion?: OutputOccasion): string[];
  /** A row of the file of `PROBE_OPTIONS`, if there is one and its frequency divides the time step. */
  writeProbes(step: Step): void;
  /** A line of convergence_details.txt, unless that file is off. */
  logNewtonStep(report: NewtonStepReport): void;
}

/** Sets the folder's earlier results aside and starts this run's files. Call it only once set-up has succeeded. */
export function openResults(folder: OutputFolder, run: RunData, options: ResultsOptions = {}): Results {
  return new FolderResults(folder, run, options);
}

class FolderResults implements Results {
  readonly stepVariables: readonly StepVariable[];
  private readonly fieldFiles: FieldFiles;
  private readonly stepFile?: StepFile;
  private readonly probeFile?: StepFile;
  private readonly formats: Record<"step" | "stat" | "table", FortranFormat>;

  constructor(
    private readonly folder: OutputFolder,
    private readonly run: RunData,
    options: ResultsOptions,
  ) {
    const { model } = run;
    const info = runInfo(model, folder.workingDirectory, options.version);
    // Whatever can refuse the input comes before the earlier results are touched.
    this.fieldFiles = new FieldFiles(folder.path, run, info, options.vtu ?? false);
    this.formats = {
      step: numberFormat(model, "outputStpFormat"),
      stat: numberFormat(model, "outputStatFormat"),
      table: numberFormat(model, "outputTxtFormat"),
    };
    this.stepVariables = stepVariables(model).filter(({ name }) => run.variable(name) !== undefined);
    folder.begin(model);

    if (model.general.outputStepFile !== "off") {
      const counters = [...(model.transient ? [{ name: "<timestep>" }] : []), { name: "<newtstep>" }];
      this.stepFile = new StepFile(join(folder.path, "output_step.csv"), run, this.stepVariables, this.formats.step);
      this.stepFile.writeHeader(commentLines("a row for each step", info), counters);
    }
    if (model.probeOptions) {
      const probes = this.stepVariables.filter(({ name }) => model.probes.some((probe) => probe.name === name));
      this.probeFile = new StepFile(join(folder.path, model.probeOptions.file), run, probes, this.formats.step);
      this.probeFile.writeHeader("", [{ name: "<time>", units: "s" }]);
    }
    folder.appendText("output.stat", commentLines("the extremes of each variable at each output", info));
    this.logDetail("# timestep newtstep residual lambda trials");
  }

  writeRow({ timestep, newtstep, time }: Step): void {
    if (time !== undefined) this.logDetail(`# step ${timestep} is at time ${time}`);
    this.stepFile?.writeRow(this.run.model.transient ? [timestep, newtstep] : [newtstep]);
  }

  writeOutput(step: Step, occasion: OutputOccasion = {}): string[] {
    const { folder, run } = this;
    const names = this.fieldFiles.write({ ...step, time: this.timeOf(step) }, occasion);
    folder.noteOutput();
    folder.appendText("output.stat", statBlock(run, step, this.formats.stat));
    if (run.model.general.outputTxtFile || run.mesh.dimension <= 1) {
      appendWhole(join(folder.path, "output.txt"), cellTable(run, step, this.formats.table));
    }
    return names.map((name) => join(folder.name, name));
  }

  writeProbes(step: Step): void {
    if (step.timestep % (this.run.model.probeOptions?.frequency ?? 1) !== 0) return;
    this.probeFile?.writeRow([formatNumber(this.timeOf(step) ?? step.timestep, this.formats.step)]);
  }

  logNewtonStep({ timestep, newtstep, residual, lambda = 1, trials = 1 }: NewtonStepReport): void {
    this.logDetail(`${timestep} ${newtstep} ${residual.toExponential(6)} ${lambda} ${trials}`);
  }

  private logDetail(line: string): void {
    if (this.run.model.general.convergenceDetailsFile) this.folder.appendText("convergence_details.txt", `${line}\n`);
  }

  private timeOf(step: Step): number | undefined {
    if (step.time !== undefined) return step.time;
    const definition = this.run.model.variables.find(({ name }) => name === "<t>");
    const isClock = definition?.centring === "none" && definition.type === "transient";
    return isClock ? this.run.variable("<t>")?.values[0] : undefined;
  }
}
