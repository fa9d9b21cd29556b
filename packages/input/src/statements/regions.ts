import { inputError } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";
import type { RegionType } from "../model/geometry.js";
import { normaliseRegionName } from "../text/names.js";
import { readOptionList } from "../text/option-list.js";
import { isSystemRegion } from "../text/system-names.js";
import type { RegionDraft } from "./draft.js";
import { OptionHistory } from "./option-lists.js";
import {
  type Statement,
  type StatementKind,
  takeCancel,
  takeDefinedName,
  takeExpression,
  takeOn,
  takeRegion,
} from "./statement.js";
import { hasInitialValue } from "./variables.js";

const types = [
  "STATIC",
  "SETUP",
  "GMSH",
  "CONSTANT",
  "TRANSIENT",
  "NEWTIENT",
  "DERIVED",
  "UNKNOWN",
  "EQUATION",
  "OUTPUT",
];

export const regionStatement: StatementKind = {
  pattern: new RegExp(`^(?:(?<centring>CELL|FACE|NODE)_)?(?:(?<type>${types.join("|")})_)?REGION$`),
  spellings: ["", "CELL_", "FACE_", "NODE_"].flatMap((prefix) => [
    `${prefix}REGION`,
    ...types.map((type) => `${prefix}${type}_REGION`),
  ]),
  read: readRegion,
};

function readRegion(statement: Statement): void {
  const { cursor, parts, reading } = statement;
  const { draft, report } = reading;
  const { name: written, span } = takeDefinedName(statement);
  const name = normaliseRegionName(written);
  if (isSystemRegion(name)) {
    const message = `${written} is a system region, and cannot be defined`;
    throw inputError({ code: "input/system-region", span, message, help: "choose another name" });
  }
  if (takeCancel(cursor)) {
    const message = `there is no region ${name} to cancel`;
    if (!draft.regions.delete(name)) report.warn({ code: "input/cancel-unknown", span, message });
    return;
  }

  const region: RegionDraft = draft.regions.get(name) ?? {
    name,
    position: draft.nextPosition(),
    span,
    options: new OptionHistory(),
  };
  draft.regions.set(name, region);
  region.centring = (parts.centring as Centring | undefined) ?? region.centring;
  if (parts.type) region.type = parts.type === "setup" ? "static" : (parts.type as RegionType);
  if (parts.type === "gmsh") region.location = undefined;
  if (!hasInitialValue(region.type)) region.initialLocation = undefined;
  readLocations(statement, region);
  if (parts.centring || parts.type) region.span = span;
  if (takeOn(cursor)) region.parent = takeRegion(cursor);
  if (region.parent?.name === "<none>") region.parent = undefined;
  if (!cursor.atEnd && !/^(,|[a-z_]\w*(,|=|$))/i.test(cursor.peek().text)) {
    cursor.expected(`a quoted location, ON or options for ${name}`, 'put the location in quotes: "…"');
  }
  const subject = { centring: region.centring, type: region.type, entity: "region" };
  draft.optionLists.applyTo(region.options, subject, readOptionList(cursor, name));
}

function readLocations({ cursor, parts }: Statement, region: RegionDraft): void {
  const first = takeExpression(cursor);
  if (first && cursor.atQuote && !hasInitialValue(region.type)) {
    cursor.expected(`ON or options for ${region.name}`, "only a transient or newtient region has two locations");
  }
  const second = first && takeExpression(cursor);
  const location = second ?? first;
  if (second) region.initialLocation = first?.text.trim() ? first : undefined;
  if (!location?.text.trim()) return;
  region.location = /^\s*gmsh\s*$/i.test(location.text) ? undefined : location;
  if (region.type === "gmsh" && !parts.type) region.type = undefined;
}
