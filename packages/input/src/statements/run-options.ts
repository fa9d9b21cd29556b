import { defaultKernelOptions, type KernelOptions, kernelOptionRequirement } from "@arbalest/kernels";
import type { LinearSolverName, SolverOptions } from "../model/run-options.js";
import type { Reading } from "../reader/reading.js";
import { setTransientStrings } from "../reader/system-strings.js";
import { parseNumber } from "../text/numbers.js";
import {
  logicalValue,
  numberFrom,
  numberValue,
  type OptionItem,
  positiveNumber,
  readOptionList,
  refuseValue,
  wholeNumber,
  wholeNumberFrom,
} from "../text/option-list.js";
import type { GeneralDraft } from "./draft.js";
import { timeTable } from "./extensions.js";
import {
  applyOptions,
  logical,
  number,
  type OptionReader,
  type OptionReaders,
  type OptionTable,
  oneOf,
} from "./option-table.js";
import type { Statement, StatementKind } from "./statement.js";

const noLimit = 2 ** 31 - 1;

export const defaultGeneralOptions: Readonly<GeneralDraft> = {
  transientSimulation: false,
  newtientSimulation: false,
  timestepMax: noLimit,
  timestepMin: 0,
  timestepAdditional: 0,
  timestepOut: 0,
  newtStepOut: 0,
  timestepRewind: 0,
  timestepRewindMax: 10,
  newtStepMaxIfTimestepRewind: noLimit,
  newtResTol: 1e-10,
  newtStepMax: 1000,
  newtStepMin: 1,
  newtStepDebugOut: 990,
  iterResTol: 1e-11,
  iterResRelTol: 0,
  iterStepMax: 1_000_000,
  iterStepCheck: 100,
  outputStepFile: "default",
  outputStpFormat: "g15.8",
  outputStatFormat: "g15.8",
  outputMshFormat: "g15.8",
  outputTxtFormat: "g12.5",
  outputTxtFile: false,
  outputDebugFile: false,
  outputDirTouchFiles: true,
  convergenceDetailsFile: true,
  checkUnits: false,
};

export const defaultSolverOptions: SolverOptions = {
  linearSolver: "default",
  backstepping: true,
  lambdaMin: 1e-10,
  stickyLambda: true,
  stickyLambdaIncrease: 1,
  lambdaLimitFalseRoot: true,
  lambdaLimitFalseRootFactor: 1e-4,
  lambdaLimitCautiously: false,
  lambdaLimitCautiouslyFactor: 1e-2,
  weightLargeEquationErrors: false,
  weightLargeEquationErrorsFactor: 1,
  checkSolutionAccuracy: false,
};

const integer = number(wholeNumber);
const positive = number(positiveNumber);

/** A count that can also be written as a logical, for 1 or 0. */
const rewindCount: OptionReader<number> = {
  logical: true,
  read: (item) => (/\d/.test(item.value ?? "") ? numberValue(item, wholeNumberFrom(0)) : Number(logicalValue(item))),
};

const numberFormat: OptionReader<string> = {
  read: (item) =>
    /^\(?((?:es|en|[gedf])\d{1,3}\.\d{1,2}(?:e\d)?)\)?$/.exec(
      item.value?.toLowerCase().replace(/\s/g, "") ?? "",
    )?.[1] ?? refuseValue(item, "a Fortran number format, such as g15.8 or es23.15"),
};

const stepFileMode: OptionReader<GeneralDraft["outputStepFile"]> = {
  read(item, { report }) {
    const modes = ["default", "newtstep", "timestep", "output", "final", "off"] as const;
    const word = item.value?.toLowerCase() ?? "on";
    const mode = word === "on" ? "default" : modes.find((known) => known === word);
    if (mode) return mode;
    const message = `${item.value} is not a mode of ${item.written}, so no step file is written`;
    report.warn({ code: "input/option-value", span: item.span, message, help: `the modes are ${modes.join(", ")}` });
    return "off";
  },
};

const newtStepRewind: OptionReader<number> = {
  logical: true,
  read: (item, reading) => rewindCount.read(item, reading) && refuseValue(item, "0 (Newton steps cannot be rewound)"),
};

const ignoredLogicals = (names: string): [string, OptionReader<unknown>][] =>
  names.split(/\s+/).map((name) => [name, logical]);

const generalTable: OptionTable<GeneralDraft> = {
  keyword: "GENERAL_OPTIONS",
  readers: {
    transientSimulation: logical,
    newtientSimulation: logical,
    timestepStart: integer,
    newtStepStart: integer,
    timestepMax: integer,
    timestepMin: integer,
    timestepAdditional: integer,
    timestepOut: integer,
    newtStepOut: integer,
    timestepRewind: rewindCount,
    timestepRewindMax: number(wholeNumberFrom(1)),
    newtStepMaxIfTimestepRewind: integer,
    newtResTol: number(numberFrom(0)),
    newtStepMax: integer,
    newtStepMin: integer,
    newtStepDebugOut: integer,
    iterResTol: number(numberFrom(0)),
    iterResRelTol: number(numberFrom(0)),
    iterStepMax: integer,
    iterStepCheck: integer,
    outputStepFile: stepFileMode,
    outputStpFormat: numberFormat,
    outputStatFormat: numberFormat,
    outputMshFormat: numberFormat,
    outputTxtFormat: numberFormat,
    outputTxtFile: logical,
    outputDebugFile: logical,
    outputDirTouchFiles: logical,
    convergenceDetailsFile: logical,
    axisymmetric: oneOf("x", "y"),
    checkUnits: logical,
  },
  aliases: new Map([
    ["timestep", "timestepStart"],
    ["newtstep", "newtStepStart"],
  ]),
  ignored: new Map([
    ["newtsteprewind", newtStepRewind],
    ...ignoredLogicals(
      `kerneldetailsfile meshdetailsfile regiondetailsfile linkdetailsfile outputtimings outputvariableupdatetimes
      outputregionupdatetimes ignoreinitialupdatetimes outputtimingsonmeshwrite outputdetailedtimings`,
    ),
  ]),
};

const ownSolvers = [
  "default",
  "direct",
  "iterative",
  "lu",
  "cg",
  "gmres",
  "bicgstab",
  "amg",
  "ilu",
  "petsc",
  "none",
] as const;
const arbSolvers: readonly (readonly [RegExp, LinearSolverName])[] = [
  [/^(suitesparse.*|intelpardiso(ooc|safer)?|pardiso|hslma28|sparse)$/, "direct"],
  [/^(doglegdescent|descent|flexible|bicg|multigrid|singlegrid|mgmres|pardisoiterative)$/, "iterative"],
];

const solverName: OptionReader<LinearSolverName> = {
  read(item) {
    const word = item.value?.toLowerCase().replaceAll("_", "") ?? "";
    return (
      ownSolvers.find((name) => name === word) ??
      arbSolvers.find(([pattern]) => pattern.test(word))?.[1] ??
      refuseValue(item, `one of ${ownSolvers.join(", ")}, or one of arb's solvers`)
    );
  },
};

const solverTable: OptionTable<SolverOptions> = {
  keyword: "SOLVER_OPTIONS",
  readers: {
    linearSolver: solverName,
    backstepping: logical,
    lambdaMin: positive,
    stickyLambda: logical,
    stickyLambdaIncrease: number(wholeNumberFrom(1)),
    lambdaLimitFalseRoot: logical,
    lambdaLimitFalseRootFactor: positive,
    lambdaLimitCautiously: logical,
    lambdaLimitCautiouslyFactor: positive,
    weightLargeEquationErrors: logical,
    weightLargeEquationErrorsFactor: positive,
    checkSolutionAccuracy: logical,
  },
  ignored: new Map(ignoredLogicals("managefunkdvmemory")),
};

/** The kernels package knows each option's range; the type of its default says how it is written. */
function kernelReader(key: keyof KernelOptions): OptionReader<unknown> {
  if (typeof defaultKernelOptions[key] === "boolean") return logical;
  return {
    read(item) {
      const value = parseNumber(item.value ?? "") ?? item.value?.toLowerCase() ?? "";
      const requirement = kernelOptionRequirement(key, value as KernelOptions[keyof KernelOptions]);
      return requirement ? refuseValue(item, requirement) : value;
    },
  };
}

const kernelKeys = Object.keys(defaultKernelOptions) as (keyof KernelOptions)[];
const kernelTable: OptionTable<KernelOptions> = {
  keyword: "KERNEL_OPTIONS",
  readers: Object.fromEntries(kernelKeys.map((key) => [key, kernelReader(key)])) as OptionReaders<KernelOptions>,
};

const allTables = [generalTable, solverTable, kernelTable, timeTable];

function setKernelOptions(items: readonly OptionItem[], reading: Reading): void {
  applyOptions(kernelTable, items, reading.draft.kernel, reading, allTables);
}

function setGeneralOptions(items: readonly OptionItem[], reading: Reading): void {
  const { general } = reading.draft;
  const keys = applyOptions(generalTable, items, general, reading, allTables);
  if (keys.includes("transientSimulation")) setTransientStrings(reading.strings, general.transientSimulation);
}

function setSolverOptions(items: readonly OptionItem[], reading: Reading): void {
  applyOptions(solverTable, items, reading.draft.solver, reading, allTables);
}

const oldOptionKeywords = [
  "NEWTRESTOL",
  "NEWTSTEP(MAX|MIN|OUT|DEBUGOUT|START)",
  "TIMESTEP(MAX|MIN|OUT|ADDITIONAL|START)",
  "ITER(RESTOL|RESRELTOL|STEPMAX|STEPCHECK)",
];

/** An old statement, `KEYWORD value`, as the option that took its place. */
function oldStatementItem({ keyword, span, cursor }: Statement): OptionItem {
  const value = cursor.word() ?? cursor.expected(`a value after ${keyword}`);
  cursor.expectEnd(`the value of ${keyword}`);
  return { name: keyword.toLowerCase().replace("_", ""), written: keyword, value: value.text, span };
}

function optionsStatement(group: string, set: (items: OptionItem[], reading: Reading) => void): StatementKind {
  return {
    pattern: new RegExp(`^${group}(_OPTIONS?)?$`),
    spellings: [`${group}_OPTIONS`],
    read: ({ cursor, keyword, reading }) => set(readOptionList(cursor, keyword), reading),
  };
}

export const runOptionStatements: readonly StatementKind[] = [
  optionsStatement("GENERAL", setGeneralOptions),
  optionsStatement("SOLVER", setSolverOptions),
  optionsStatement("KERNEL", setKernelOptions),
  {
    pattern: new RegExp(`^(${oldOptionKeywords.join("|")})$`),
    spellings: [],
    read: (statement) => setGeneralOptions([oldStatementItem(statement)], statement.reading),
  },
  {
    pattern: /^LINEAR_SOLVER$/,
    spellings: [],
    read: (statement) => setSolverOptions([oldStatementItem(statement)], statement.reading),
  },
  {
    pattern: /^(?<kind>TRANSIENT|STEADY[_-]?STATE|NONTRANSIENT)[_ ]SIMULATION$/,
    spellings: ["TRANSIENT_SIMULATION", "STEADYSTATE_SIMULATION"],
    read({ keyword, parts, span, cursor, reading }) {
      cursor.expectEnd(keyword);
      const name = parts.kind === "transient" ? "transientsimulation" : "notransientsimulation";
      setGeneralOptions([{ name, written: keyword, span }], reading);
    },
  },
];
