import type { MapSource } from "@arbalest/compiler";
import { spanOf } from "@arbalest/expression";
import { type Centring, elementCentres, elementCount, type Mesh, NearestSearch } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import type { OperatorCall } from "../calls/operator-call.js";
import type { Operator } from "../extension.js";
import { filledMap } from "../mesh/connections.js";
import { CENTRINGS } from "./pointwise.js";

/** For each member of `from`, the member of `to` whose centre is nearest; −1 for any other element. */
function nearestMembers(mesh: Mesh, from: Region, to: Region): Int32Array {
  const search = new NearestSearch(elementCentres(mesh, to.centring), to.members);
  const x = elementCentres(mesh, from.centring);
  return filledMap(elementCount(mesh, from.centring), (element) =>
    from.mask[element] ? search.nearest(x[3 * element], x[3 * element + 1], x[3 * element + 2]) : -1,
  );
}

function linkedRegion(call: OperatorCall, parameter: string, centring: Centring): Region {
  const region = call.region(parameter, centring);
  if (!region.storage && region.members.length > 0) return region;
  const fault = region.storage ? "changes during the run" : "is empty";
  const message = `${call.name} cannot link ${region.name}, which ${fault}`;
  const help = "elements are paired once, so both regions must be static and have members";
  throw call.error({ code: "expression/link-region", message, help }, call.required(parameter));
}

function link(fromCentring: Centring, toCentring: Centring): Operator {
  return {
    parameters: ["expression", "fromregion", "toregion"],
    regions: { fromregion: fromCentring, toregion: toCentring },
    centring: fromCentring,
    lower(call) {
      const from = linkedRegion(call, "fromregion", fromCentring);
      const to = linkedRegion(call, "toregion", toCentring);
      const map: MapSource = {
        key: `link ${from.name} ${to.name}`,
        from: fromCentring,
        to: toCentring,
        build: () => nearestMembers(call.terms.mesh, from, to),
        unmapped: {
          code: "expression/outside-link",
          span: spanOf(call.written),
          message: `${call.name} was evaluated outside ${from.name}, the region that it links from`,
          help: `keep the variable to ${from.name}, or guard the link with ${fromCentring}if and ${fromCentring}delta`,
        },
      };
      return call.map(toCentring, (term) => (term === call.algebra.zero ? term : call.algebra.move(map, term)));
    },
    units: (call) => call.of("expression"),
  };
}

export function linkOperators(): Record<string, Operator> {
  const operators: Record<string, Operator> = {};
  for (const from of CENTRINGS) {
    operators[`${from}link`] = link(from, from);
    for (const to of CENTRINGS) operators[`${from}to${to}link`] = link(from, to);
  }
  return operators;
}
