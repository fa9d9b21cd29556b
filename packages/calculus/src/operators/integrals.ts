import type { MeshTerm } from "@arbalest/compiler";
import { Dimension, mapTensor } from "@arbalest/expression";
import { quadratureStencil } from "@arbalest/kernels";
import { type MeshTensor, type Operator, type OperatorCall, unitProduct } from "@arbalest/lowering";
import { elementCentres, elementCount } from "@arbalest/mesh";
import type { Region } from "@arbalest/regions";
import { sharedFloat64 } from "@arbalest/threads";
import type { Context } from "./context.js";

type Measured = "cell" | "face";

export function integralOperators(context: Context): Record<string, Operator> {
  const common = {
    parameters: ["expression", "region"],
    regions: { region: "any" },
    options: ["reflect"],
    centring: "none",
  } as const;
  return {
    integral: {
      ...common,
      lower: (call) => integrate(context, call).total,
      units(call) {
        const lengths =
          call.meshDimension + (context.revolution ? 1 : 0) - (call.regionCentring("region") === "face" ? 1 : 0);
        return unitProduct(call.of("expression"), Dimension.length.power(lengths));
      },
    },
    mean: {
      ...common,
      units: (call) => call.of("expression"),
      lower(call) {
        const { algebra } = call;
        const { total, measure, region } = integrate(context, call);
        const failure = call.failure({
          code: "calculus/empty-mean",
          message: `${region.name} has no ${region.centring === "cell" ? "volume" : "area"}, so it has no mean`,
          help: "check that the region has members. Boundary cells have no volume: name the boundary's faces instead",
        });
        // A dynamic region may well be empty for a time, as at the first guess.
        const empty = region.storage ? algebra.zero : failure;
        return mapTensor(total, (term) => algebra.choice(measure, algebra.divide(term, measure), empty));
      },
    },
  };
}

function integrate(context: Context, call: OperatorCall): { total: MeshTensor; measure: MeshTerm; region: Region } {
  const { algebra, terms } = call;
  const region = call.has("region") ? call.region("region") : call.environment.region("<domain>");
  const { centring } = region;
  if (centring === "node") {
    const message = `${call.name} needs cells or faces, but ${region.name} holds nodes`;
    throw call.error({ code: "calculus/node-integral", message, help: "name a cell or face region, or use nodesum" });
  }
  const { tensor } = centring === "cell" ? context.atCells(call, "expression") : context.atFaces(call, "expression");
  const overlaps = context.settings.portions !== undefined;
  // The weights of a high-order rule are fixed, so it suits a changing region only if portions follow its edge.
  const fitted = context.pointValues && (!region.storage || overlaps) ? (region.storage ?? region) : undefined;
  const key = `${centring} measures ${fitted?.name ?? ""}`;
  const weight = terms.geometry.table(key, centring, () => measures(context, centring, fitted));
  // An element of no weight is not read: it may be a hole, or a boundary cell where the integrand does not exist.
  const sum = (term: MeshTerm): MeshTerm => {
    const body = algebra.choice(algebra.call("abs", [weight]), algebra.multiply(weight, term), algebra.zero);
    return algebra.loop({
      reduction: "sum",
      range: { kind: "region", region },
      binder: "integral",
      start: algebra.zero,
      body,
    });
  };
  return { total: mapTensor(tensor, sum), measure: sum(algebra.one), region };
}

/** The weight of each element's value: its size, or with a region given, that of a high-order rule for the region. */
function measures(context: Context, centring: Measured, region?: Region): Float64Array {
  const { settings, revolution } = context;
  const { mesh } = settings;
  const sizes = centring === "cell" ? mesh.cellVolume : mesh.faceArea;
  const portions = settings.portions?.(centring);
  if (!region && !revolution && !portions) return sizes;
  const weights = sharedFloat64(elementCount(mesh, centring));
  if (region) {
    const { accuracy, buildSettings } = context.stencils;
    const { index, weight } = quadratureStencil(mesh, centring, region.mask, { ...buildSettings, accuracy, portions });
    for (let k = 0; weight && k < index.length; k++) weights[index[k]] += weight[k];
  } else {
    for (let element = 0; element < weights.length; element++)
      weights[element] = sizes[element] * (portions?.shares[element] ?? 1);
  }
  const positions = elementCentres(mesh, centring);
  for (let element = 0; revolution && element < weights.length; element++)
    weights[element] *= revolution.circle(positions, element);
  return weights;
}
