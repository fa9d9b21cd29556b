import { inputError } from "@arbalest/diagnostics";
import type { ProbeOptions, TimeOptions } from "../model/run-options.js";
import { componentsOf } from "../text/names.js";
import {
  numberValue,
  positiveNumber,
  readOptionList,
  refuseValue,
  switchValue,
  unknownOption,
  wholeNumberFrom,
  wordValue,
} from "../text/option-list.js";
import { applyOptions, number, type OptionTable } from "./option-table.js";
import {
  type Statement,
  type StatementKind,
  statementNamed,
  takeCancel,
  takeDefinedName,
  takeExpression,
  takeOn,
  takeRegion,
  takeRegions,
} from "./statement.js";
import { takeUnits } from "./variables.js";

const schemes = ["euler", "bdf2", "backward", "bdf3", "bdf4", "cranknicolson", "explicit", "pc2"] as const;

export const timeTable: OptionTable<Omit<TimeOptions, "span">> = {
  keyword: "TIME_OPTIONS",
  readers: {
    scheme: {
      read(item) {
        const scheme = wordValue(item, schemes);
        return scheme === "backward" ? "bdf2" : scheme;
      },
    },
    start: number(),
    end: number(),
    dt: number(positiveNumber),
    outputEvery: number(positiveNumber),
    cfl: number(positiveNumber),
    dtMax: number(positiveNumber),
    tolerance: number(positiveNumber),
  },
};

const probeTable: OptionTable<ProbeOptions> = {
  keyword: "PROBE_OPTIONS",
  readers: {
    file: {
      read: (item) =>
        item.value && /^[^./\\][^/\\]*$/.test(item.value) && !/^output(_step\.csv|\.)/.test(item.value)
          ? item.value
          : refuseValue(item, "a file name of its own, with no folder"),
    },
    frequency: number(wholeNumberFrom(1)),
  },
};

/** The statements that Arbalest adds to arb's language; GRID is with the meshes. */
export const extensionStatements: readonly StatementKind[] = [
  {
    pattern: /^TIME_OPTIONS?$/,
    spellings: ["TIME_OPTIONS"],
    read({ cursor, keyword, span, reading }) {
      reading.draft.time = { scheme: "bdf2", start: 0, ...reading.draft.time, span };
      applyOptions(timeTable, readOptionList(cursor, keyword), reading.draft.time, reading);
    },
  },
  {
    pattern: /^PROBE_OPTIONS?$/,
    spellings: ["PROBE_OPTIONS"],
    read({ cursor, keyword, reading }) {
      reading.draft.probeOptions ??= { file: "probes.csv", frequency: 1 };
      applyOptions(probeTable, readOptionList(cursor, keyword), reading.draft.probeOptions, reading);
    },
  },
  statementNamed("PROBE", readProbe),
  statementNamed("EXACT", readExact),
  statementNamed("MESH_MOTION", readMotion),
  statementNamed("OVERLAP", readOverlap),
  statementNamed("INTERFACE", readInterface),
];

function readProbe(statement: Statement): void {
  const { cursor, reading } = statement;
  const { probes } = reading.draft;
  const { name, l, span } = takeDefinedName(statement);
  if (l.includes(":")) {
    const help = `repeat it with an index string: PROBE <name[l=<<i>>]> "<u[l=<<i>>]>" AT x y z`;
    throw inputError({
      code: "input/bad-name",
      span,
      message: `a probe is one number, so ${name} cannot have a colon`,
      help,
    });
  }
  if (takeCancel(cursor)) {
    const message = `there is no probe ${name} to cancel`;
    if (!probes.delete(name)) reading.report.warn({ code: "input/cancel-unknown", span, message });
    return;
  }
  const { units } = takeUnits(cursor);
  const expression = takeExpression(cursor) ?? cursor.expected(`a quoted expression for the probe ${name}`);
  if (!cursor.take(/at(?=\s|$)/iy)) cursor.expected(`AT x y z for the probe ${name}`);
  const coordinates = "coordinates are numbers, separated by blanks";
  const x = cursor.number()?.value ?? cursor.expected(`the position of the probe ${name}`, coordinates);
  const point = [x, cursor.number()?.value ?? 0, cursor.number()?.value ?? 0] as const;
  let nearest = false;
  for (const item of readOptionList(cursor, `the probe ${name}`)) {
    const value = switchValue(item, "nearest");
    if (value === undefined) throw inputError(unknownOption(item, "PROBE", ["nearest"]));
    nearest = value;
  }
  const position = probes.get(name)?.position ?? reading.draft.nextPosition();
  probes.set(name, { name, units, expression, point, nearest, position, span });
}

function readExact(statement: Statement): void {
  const { cursor, reading } = statement;
  const whole = takeDefinedName(statement);
  const source = takeExpression(cursor) ?? cursor.expected(`the exact solution for ${whole.name}, in quotes`);
  cursor.expectEnd("the exact solution");
  for (const { name, pick } of componentsOf(whole)) {
    reading.draft.exact.set(name.name, { unknown: { name: name.name, span: whole.span }, source, pick });
  }
}

function readMotion({ cursor, span, reading }: Statement): void {
  const expression = takeExpression(cursor) ?? cursor.expected("a quoted vector expression after MESH_MOTION");
  const region = takeOn(cursor)
    ? (takeRegion(cursor) ?? cursor.expected("a <region> after ON"))
    : { name: "<domain>", span };
  const kinds = ["displacement", "velocity"] as const;
  let gives: (typeof kinds)[number] = "displacement";
  for (const item of readOptionList(cursor, "MESH_MOTION")) {
    const kind = kinds.find((known) => known === item.name && item.value === undefined);
    if (!kind) throw inputError(unknownOption(item, "MESH_MOTION", kinds));
    gives = kind;
  }
  reading.draft.motions.push({ expression, region, gives, span });
}

function readOverlap({ cursor, span, reading }: Statement): void {
  const form = "write OVERLAP <low> <high> INTERPOLATE <boundary> …";
  const grids = takeRegions(cursor);
  if (grids.length < 2) cursor.expected("at least two cell <regions> after OVERLAP", form);
  if (!cursor.take(/interpolate(?=[\s<]|$)/iy)) cursor.expected("INTERPOLATE", form);
  const interpolate = takeRegions(cursor);
  if (interpolate.length === 0 || !cursor.atEnd) cursor.expected("the <name> of a boundary", form);
  reading.draft.overlaps.push({ grids, interpolate, span });
}

function readInterface({ cursor, span, reading }: Statement): void {
  const first = takeRegion(cursor) ?? cursor.expected("two <regions> after INTERFACE");
  const second = takeRegion(cursor) ?? cursor.expected("a second <region> after INTERFACE");
  if (first.name === second.name) {
    const message = `an INTERFACE joins two regions, but ${first.name} is named twice`;
    throw inputError({ code: "input/interface-to-itself", span: second.span, message });
  }
  let tolerance: number | undefined;
  for (const item of readOptionList(cursor, "INTERFACE")) {
    if (item.name !== "tolerance") throw inputError(unknownOption(item, "INTERFACE", ["tolerance"]));
    tolerance = numberValue(item, positiveNumber);
  }
  reading.draft.interfaces.push({ first, second, tolerance, span });
}
