import { inputError, type SourceText } from "@arbalest/diagnostics";
import type { NameReference, VariableCentring } from "../model/variable.js";
import type { Report } from "../report.js";
import type { Draft, RegionDraft, VariableDraft } from "../statements/draft.js";
import { systemRegionCentrings } from "../text/system-names.js";

/** Refuses a `<<string>>` that nothing replaced. Among an operator's options it is only an unknown option. */
export function checkStringsAreSet(source: SourceText): SourceText {
  if (!source.text.includes("<<")) return source;
  for (const { 1: unset, index } of source.text.matchAll(/\w\[[^[\]]*\]\s*\(|(<<[^<>]+>>)/g)) {
    if (!unset) continue;
    throw inputError({
      code: "input/unset-string",
      span: source.locate(index, index + unset.length),
      message: `the string ${unset} is not set`,
      help: `give it a value above this line: REPLACEMENTS R "${unset}" W "…"`,
    });
  }
  return source;
}

/** Checks a region against the centring of its user, where the input alone tells. A mesh's groups are checked later. */
export function checkCentring(region: NameReference, user: string, centring: VariableCentring, draft: Draft): void {
  const actual = systemRegionCentrings.get(region.name) ?? draft.regions.get(region.name)?.centring;
  if (centring !== "none" && (actual ?? centring) === centring) return;
  const prefix = actual ? `${actual.toUpperCase()}_` : "CELL_, FACE_ or NODE_";
  throw inputError({
    code: "input/region-centring",
    span: region.span,
    message:
      centring === "none"
        ? `${user} is none centred, so it cannot be on the region ${region.name}`
        : `${user} is ${centring} centred, but ${region.name} is a ${actual} region`,
    help: `${centring === "none" ? "" : `use a ${centring} region, or `}start the keyword with ${prefix}`,
  });
}

function dynamicRegion(name: string, draft: Draft): RegionDraft | undefined {
  const region = draft.regions.get(name);
  return region?.type && region.type !== "static" && region.type !== "gmsh" ? region : undefined;
}

/** For what is laid out once: unknowns, equations, and the regions of a per-region constant. */
export function checkRegionIsStatic({ name, span }: NameReference, user: string, draft: Draft): void {
  const region = dynamicRegion(name, draft);
  if (!region) return;
  throw inputError({
    code: "input/dynamic-region",
    span,
    message: `${user} needs a static region, but ${name} is a dynamic ${region.type} region`,
    help: `use a static region, and an expression that tests for ${name} with an if and a delta`,
  });
}

/** A constant is evaluated once, and is 0 outside the members that its region has by then. */
export function warnOfEmptyRegion({ name, region: on, position }: VariableDraft, draft: Draft, report: Report): void {
  const region = on && dynamicRegion(on.name, draft);
  if (!region || (region.type === "constant" && region.position < position)) return;
  report.warn({
    code: "input/constant-before-region",
    span: on.span,
    message: `${name.name} is 0 everywhere, since ${on.name} is still empty when this constant is evaluated`,
    help: "make it a DERIVED, or put it on a static region or an earlier CONSTANT_REGION",
  });
}
