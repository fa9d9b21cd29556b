import type { Mesh } from "@arbalest/mesh";
import { createRegions, type RegionSet } from "@arbalest/regions";
import type { FeatureModule } from "@arbalest/simulation";
import { cutSources } from "../cut/cut-sources.js";
import { acrossOperators } from "./across.js";
import { facesBetween, Joint, namedRegions, type Statement, sideNames } from "./joint.js";

/** Provides the INTERFACE statement to one run. */
export function interfaceFeature(): FeatureModule {
  const joints = new Map<Statement, Joint>();
  const jointOf = (statement: Statement, mesh: Mesh, regions: RegionSet): Joint => {
    const joint = joints.get(statement) ?? new Joint(statement, mesh, regions);
    joints.set(statement, joint);
    return joint;
  };
  return {
    /** Once the mesh is cut, each side ends in an ordinary boundary, where every operator works as it always does. */
    reshape(model, mesh, sources) {
      const regions = createRegions(mesh, model.regions, { lazy: true });
      const cuts = model.interfaces
        .map((statement) => namedRegions(statement, regions))
        .filter(([{ centring }]) => centring === "cell")
        .map((cells) => facesBetween(mesh, cells));
      const isCut = new Uint8Array(mesh.faceCount).map((_, face) => Number(cuts.some((cut) => cut[face])));
      return isCut.includes(1) ? cutSources(mesh, sources, isCut) : undefined;
    },
    regions: (model, mesh) =>
      new Map(
        model.interfaces.flatMap((statement) =>
          sideNames(statement).map((name, k) => [name, (regions) => jointOf(statement, mesh, regions).sides[k]]),
        ),
      ),
    extend(context) {
      const all = context.model.interfaces.map((statement) => jointOf(statement, context.mesh, context.regions));
      return { lowering: acrossOperators(context, all) };
    },
  };
}
