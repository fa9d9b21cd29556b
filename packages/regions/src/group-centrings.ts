import { inputError } from "@arbalest/diagnostics";
import type { CentringDemand } from "@arbalest/mesh";
import type { RegionDefinition, RegionUse } from "./definition.js";
import { keepsCentring, locationsOf, parseDefinition, type Recipe } from "./parsed-definition.js";
import { canonicalName, isRelativeRegionName, systemRegionName } from "./region-names.js";

/**
 * What an input implies about the centring of mesh groups, as `buildMesh` takes it. A declaration comes first, and
 * then any use. Uses of an undeclared name must agree.
 * @param uses those outside the region definitions, such as the ON of a variable
 */
export function groupCentrings(
  definitions: readonly RegionDefinition[],
  uses: readonly RegionUse[] = [],
): Map<string, CentringDemand> {
  const demands = new Map<string, CentringDemand>();
  const allUses = [...uses];
  for (const definition of definitions.map((each) => parseDefinition(each))) {
    const { kind, name, centring, span } = definition;
    if (centring) demands.set(name, { centring, span, reason: kind === "declaration" ? kind : "location" });
    if (definition.kind !== "declaration") allUses.push(...usesIn(definition));
  }
  for (const use of allUses) {
    const name = canonicalName(use.name);
    if (systemRegionName(name) || isRelativeRegionName(name)) continue;
    const earlier = demands.get(name);
    if (!earlier) demands.set(name, { centring: use.centring, span: use.span, reason: "use" });
    else if (earlier.reason === "use" && earlier.centring !== use.centring) throw disagreement(use, earlier);
  }
  return demands;
}

function usesIn(recipe: Recipe): RegionUse[] {
  const operands = locationsOf(recipe).flatMap((location) => (keepsCentring(location) ? location.operands : []));
  const named = recipe.parent ? [recipe.parent, ...operands] : operands;
  return named.map(({ name, span }) => ({ name, centring: recipe.centring, span }));
}

function disagreement({ name, centring, span }: RegionUse, earlier: CentringDemand): Error {
  const place = earlier.span ? `at ${earlier.span.file}:${earlier.span.line}` : "elsewhere";
  return inputError({
    code: "region/centring",
    span,
    message: `${name} is used here as a region of ${centring}s, but ${place} as a region of ${earlier.centring}s`,
    help: `a region has one centring; another can be defined next to it with "associatedwith(${name})"`,
  });
}
