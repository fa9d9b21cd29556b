import { inputError } from "@arbalest/diagnostics";
import type { RegionDefinition, RegionType } from "../model/geometry.js";
import type { Report } from "../report.js";
import type { Draft, Mutable, RegionDraft } from "../statements/draft.js";
import { hasInitialValue } from "../statements/variables.js";
import { parseName } from "../text/names.js";
import { switchValue, unknownOption } from "../text/option-list.js";
import { checkCentring, checkStringsAreSet } from "./checks.js";
import { isVariableOption, newtonStepLimit } from "./variable-options.js";

const regionOptions = [
  "timesteprewind",
  "notimesteprewind",
  "newtsteprewind",
  "nonewtsteprewind",
  "newtstepmin",
  "newtstepmax",
];

export function resolveRegions(draft: Draft, report: Report): RegionDefinition[] {
  return [...draft.regions.values()].flatMap((region) => {
    if (draft.faulty.has(region.name)) return [];
    return report.attempt(() => resolveRegion(region, draft, report)) ?? [];
  });
}

function resolveRegion(region: RegionDraft, draft: Draft, report: Report): RegionDefinition {
  const { name, centring, location, parent, position, span } = region;
  const refuse = (cause: string, help: string): never => {
    throw inputError({ code: "input/bad-region", span, message: `the region ${name} ${cause}`, help });
  };
  const written = region.type ?? "static";
  const type = written === "static" && !location ? "gmsh" : written;
  if (draft.variables.has(name)) refuse("has the name of a variable", "rename one of them");
  if (type === "gmsh") {
    if (location) refuse("is declared a group of the mesh, but has a location", "leave out GMSH_");
    if (parent) refuse("has a parent but no location", `for the whole of ${parent.name}, give it the location "all"`);
  } else {
    if (!location) refuse("has no location", "give it one in quotes");
    if (!centring) refuse("has no centring", "write CELL_REGION, FACE_REGION or NODE_REGION");
  }
  if (parent && centring) checkCentring(parent, name, centring, draft);
  const initialLocation = hasInitialValue(type) ? (region.initialLocation ?? location) : undefined;
  for (const text of [location, initialLocation]) if (text) checkStringsAreSet(text);
  const options = resolveRegionOptions(region, type, report);
  return { name, r: parseName(name).r, type, centring, location, initialLocation, parent, options, position, span };
}

function resolveRegionOptions(region: RegionDraft, type: RegionType, report: Report): RegionDefinition["options"] {
  const options: Mutable<RegionDefinition["options"]> = { timestepRewind: type === "unknown" || hasInitialValue(type) };
  for (const item of region.options.items()) {
    if (!regionOptions.includes(item.name)) {
      if (item.fromList && isVariableOption(item.name)) continue;
      throw inputError(unknownOption(item, `the region ${region.name}`, regionOptions));
    }
    const isStepLimit = item.name === "newtstepmin" || item.name === "newtstepmax";
    const suits = isStepLimit ? type === "derived" || type === "equation" : type !== "static" && type !== "gmsh";
    if (suits && isStepLimit)
      options[item.name === "newtstepmin" ? "newtStepMin" : "newtStepMax"] = newtonStepLimit(item);
    else if (suits) options.timestepRewind = switchValue(item, "timesteprewind") ?? options.timestepRewind;
    else if (!item.fromList) {
      const problem = {
        code: "input/unsuited-option",
        span: item.span,
        message: `the option ${item.written} does not apply to the ${type} region ${region.name}`,
        help: `it is for ${isStepLimit ? "derived and equation" : "dynamic"} regions`,
      };
      if (isStepLimit) throw inputError(problem);
      report.warn(problem);
    }
  }
  return options;
}
