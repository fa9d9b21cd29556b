import type { MeshTerm, Reduction } from "@arbalest/compiler";
import { closestName } from "@arbalest/diagnostics";
import { type CallExpression, Dimension, zipTensors } from "@arbalest/expression";
import type { VariableCentring } from "@arbalest/input";
import type { Centring } from "@arbalest/mesh";
import type { BoundCall } from "../calls/bound-call.js";
import type { CallOptions } from "../calls/call-options.js";
import type { OperatorCall } from "../calls/operator-call.js";
import type { NaturalCentring, Operator, UnitCall, Units } from "../extension.js";
import { SEPARATION } from "../names/member-names.js";
import { HUGE } from "../names/run-names.js";
import { type Fold, foldOver } from "./fold.js";
import { CENTRINGS } from "./pointwise.js";
import { currentElement, relativeRegion, relativeRegions } from "./relative-regions.js";
import { GATE, isWalk, WALK_OPTIONS, walkRange } from "./separation.js";

type Folder = (fold: Fold) => MeshTerm;

const DEFAULT_START: Record<Reduction, number> = { sum: 0, product: 1, max: -HUGE, min: HUGE };

/** What a sum or product with no region visits, by its own centring and that of its context. */
const DEFAULT_REGIONS: Record<string, string> = {
  "face in cell": "<celljfaces>",
  "cell in cell": "<nocadjacentcellicells>",
  "cell in face": "<adjacentfaceicells>",
};

const isExtreme = (reduction: Reduction): boolean => reduction === "max" || reduction === "min";

/** A sum or product may have a starting value before its region, as max and min have their default. */
function loopParameters(reduction: Reduction, { args }: CallExpression, options: CallOptions): string[] {
  const placed = args.filter(({ label }) => !label || label.name === "region" || label.name === "expression").length;
  const startsEarly = isExtreme(reduction) || (placed >= 3 && !options.has(...WALK_OPTIONS));
  return startsEarly ? ["expression", "default", "region", GATE] : ["expression", "region", GATE, "default"];
}

function separationLoop(call: OperatorCall, centring: VariableCentring): Folder {
  if (centring !== "cell" || call.context !== "cell") {
    throw call.error({
      code: "expression/separation-context",
      message: `a separation loop walks from a cell to cells, but ${call.name} stands in a ${call.context} context`,
      help: "use a cell loop in a cell expression, or remove the separation options",
    });
  }
  const range = walkRange(call);
  return (fold) => foldOver(fold, range, SEPARATION);
}

function loopWithoutRegion(call: OperatorCall, centring: Centring, reduction: Reduction): Folder {
  const { context } = call;
  if (!isExtreme(reduction))
    return (relativeRegions[DEFAULT_REGIONS[`${centring} in ${context}`]] ?? currentElement).fold;
  if (context === centring) return currentElement.fold;
  if (context !== "none") {
    throw call.error({
      code: "expression/missing-region",
      message: `${call.name} needs a region here, since it stands in a ${context} context`,
      help: `give it region=<...>, or write ${context}${reduction} to compare two values at the current ${context}`,
    });
  }
  const region = call.environment.region(`<all${centring}s>`);
  call.warn({
    code: "expression/implied-region",
    message: `${call.name} has no region, so it visits ${region.name}`,
    help: `say so with region=${region.name}`,
  });
  return (fold) => foldOver(fold, { kind: "region", region });
}

function loopOverRegion(call: OperatorCall, centring: VariableCentring): Folder {
  const name = call.requiredName("region");
  const relative = relativeRegion(name);
  if (relative) {
    if (relative.visits) call.checkRegionCentring("region", relative.visits, centring);
    return relative.fold;
  }
  if (centring === "none") return currentElement.fold;
  const misspelt = !call.environment.regions.find(name.name) && closestName(name.name, Object.keys(relativeRegions));
  if (misspelt && !closestName(name.name, call.environment.regions.names())) {
    const message = `no region is named ${name.name}`;
    throw call.error({ code: "expression/unknown-region", message, help: `did you mean ${misspelt}?` }, name);
  }
  const region = call.region("region", centring);
  return (fold) => foldOver(fold, { kind: "region", region });
}

function folderFor(call: OperatorCall, centring: VariableCentring, reduction: Reduction): Folder {
  if (isWalk(call.options)) return separationLoop(call, centring);
  if (call.has(GATE) && !call.options.has("noseparation")) {
    const message = `${call.name} has one argument too many: only a separation loop takes a ${GATE}`;
    const help = "remove it, or add an option such as [maxseparation=2]";
    throw call.error({ code: "expression/surplus-argument", message, help }, call.required(GATE));
  }
  if (call.has("region")) return loopOverRegion(call, centring);
  return centring === "none" ? currentElement.fold : loopWithoutRegion(call, centring, reduction);
}

function loopLivesAt(call: BoundCall, centring: VariableCentring, reduction: Reduction): NaturalCentring | "none" {
  if (isWalk(call.options)) return "cell";
  const region = call.argument("region");
  const fallback = call.argument("default");
  const hasOwnDefault = fallback !== undefined && fallback.kind !== "number";
  if (region?.kind === "name") {
    const relative = relativeRegion(region);
    return relative ? (relative.slot ?? centring) : hasOwnDefault ? "context" : "none";
  }
  if (centring === "none") return hasOwnDefault ? "context" : "none";
  return isExtreme(reduction) ? centring : "context";
}

/** The number of factors in a product is not known from the text, so only a dimensionless one has known units. */
function loopUnits(call: UnitCall, reduction: Reduction): Units {
  if (reduction !== "product") return call.common("expression", "default");
  const factor = call.of("expression");
  const dimensionless = factor === "number" || factor?.equals(Dimension.one);
  return dimensionless ? (call.has("default") ? call.of("default") : factor) : undefined;
}

function loop(centring: VariableCentring, reduction: Reduction): Operator {
  return {
    parameters: (call, options) => loopParameters(reduction, call, options),
    options: [...WALK_OPTIONS, "noseparation"],
    regions: { region: centring },
    centring: "context",
    livesAt: (call) => loopLivesAt(call, centring, reduction),
    lower(call) {
      const folder = folderFor(call, centring, reduction);
      const operands = [
        call.tensor("expression", centring),
        call.tensorOr("default", call.context, DEFAULT_START[reduction]),
      ];
      return zipTensors(operands, ([body, start]) => folder({ call, reduction, start, body }));
    },
    units: (call) => loopUnits(call, reduction),
  };
}

export function loopOperators(): Record<string, Operator> {
  const operators: Record<string, Operator> = {};
  for (const centring of [...CENTRINGS, "none"] as const) {
    for (const reduction of ["sum", "product", "max", "min"] as const)
      operators[centring + reduction] = loop(centring, reduction);
  }
  return operators;
}
