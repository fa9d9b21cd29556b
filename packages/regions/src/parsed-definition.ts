import { inputError, type SourceText, type Span, type Warn } from "@arbalest/diagnostics";
import type { Centring } from "@arbalest/mesh";
import type { RegionDefinition } from "./definition.js";
import type { Location, Operand } from "./location.js";
import { parseLocation } from "./parse-location.js";
import { canonicalName, isRelativeRegionName, systemRegionCentring } from "./region-names.js";

/** A definition that only gives the centring of a mesh group. */
export interface Declaration {
  readonly kind: "declaration";
  readonly name: string;
  readonly centring?: Centring;
  readonly span?: Span;
}

/** A definition that says how to find the members. */
export interface Recipe {
  readonly kind: "static" | "dynamic";
  readonly name: string;
  readonly centring: Centring;
  /** A dynamic region that has only an initial location keeps its members. */
  readonly location?: Location;
  readonly initialLocation?: Location;
  readonly parent?: Operand;
  readonly span?: Span;
}

export function parseDefinition(definition: RegionDefinition, warn: Warn = () => {}): Declaration | Recipe {
  const { centring, type = "static", span } = definition;
  const name = canonicalName(definition.name);
  const parse = (text: SourceText | string | undefined): Location | undefined =>
    text === undefined || (typeof text === "string" ? text : text.text).trim() === ""
      ? undefined
      : parseLocation(text, warn);
  const hasStart = type === "transient" || type === "newtient";
  const location = type === "gmsh" ? undefined : parse(definition.location);
  const initialLocation = hasStart ? parse(definition.initialLocation) : undefined;
  const on = typeof definition.parent === "string" ? { name: definition.parent, span } : definition.parent;
  const parent = (on && { name: canonicalName(on.name), span: on.span }) ?? location?.parent ?? initialLocation?.parent;
  const isDeclaration = location ? location.operator === "gmsh" : !initialLocation;

  const systemCentring = systemRegionCentring(name);
  const merelyRepeatsCentring = isDeclaration && (centring ?? systemCentring) === systemCentring;
  if (isRelativeRegionName(name) || (systemCentring && !merelyRepeatsCentring)) {
    throw inputError({
      code: "region/reserved-name",
      span,
      message: `${name} is a built-in region`,
      help: "choose another name",
    });
  }
  if (isDeclaration) {
    if (!parent) return { kind: "declaration", name, centring, span };
    throw inputError({
      code: "region/parent-without-location",
      span,
      message: `${name} has no location, so it is a group of the mesh and cannot be limited to ${parent.name}`,
      help: `give it a location, such as "all", or define another region as "common(${name},${parent.name})"`,
    });
  }
  if (!centring) {
    throw inputError({
      code: "region/no-centring",
      span,
      message: `${name} has a location but no centring`,
      help: "start the statement with CELL_, FACE_ or NODE_",
    });
  }
  if (!hasStart && definition.initialLocation !== undefined && definition.initialLocation !== definition.location) {
    warn({
      code: "region/unused-initial-location",
      span,
      message: `the first location of ${name} is not used`,
      help: "only TRANSIENT and NEWTIENT regions have an initial location",
    });
  }
  const recipe: Recipe = {
    kind: type === "static" ? "static" : "dynamic",
    name,
    centring,
    location,
    initialLocation,
    parent,
    span,
  };
  for (const each of locationsOf(recipe)) checkOperator(each, recipe);
  return recipe;
}

export function locationsOf({ location, initialLocation }: Recipe): Location[] {
  return [location, initialLocation].filter((each) => each !== undefined);
}

/** True if the operator's operands must have the centring of the region that it defines. */
export function keepsCentring({ operator }: Location): boolean {
  return operator === "compound" || operator === "common" || operator === "expand";
}

function checkOperator({ operator, glueFace, numbers, span }: Location, { name, centring, kind }: Recipe): void {
  const refuse = (message: string, help: string): never => {
    throw inputError({ code: "region/misused-operator", span, message, help });
  };
  const held = `but ${name} holds ${centring}s`;
  if (operator === "normal" && centring !== "face") refuse(`normal chooses faces, ${held}`, "make it a FACE_REGION");
  if (operator === "expand" && centring !== "cell") refuse(`expand grows cells, ${held}`, "make it a CELL_REGION");
  if (glueFace && centring === "cell") refuse(`glueface adds faces or nodes, ${held}`, "remove the option");
  if (operator === "gmsh")
    refuse('"gmsh" cannot be an initial location', 'use "compound(<group>)", under another name');
  if (operator === "normal" && Math.hypot(...numbers.slice(0, 3)) === 0) {
    refuse("normal needs a direction, but this vector is zero", "write it like normal(1,0,0)");
  }
  if (operator === "variable" && kind === "static") {
    const statement = `${centring.toUpperCase()}_CONSTANT_REGION`;
    refuse(
      `${name} is static, so it is found before any variable has a value`,
      `make it dynamic, for instance a ${statement}`,
    );
  }
}
