import { inputError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { FeatureModule } from "@arbalest/simulation";
import { MotionRun } from "./motion-run.js";
import { returnToInitialPositions } from "./node-state.js";

/** Provides the MESH_MOTION statement. */
export const motionFeature: FeatureModule = {
  resumeMesh: returnToInitialPositions,
  extend(context) {
    refuseExplicitScheme(context.model);
    return new MotionRun(context);
  },
};

/** Such a scheme takes its fluxes from the mesh of the stage before, and they would not match the change of volume. */
function refuseExplicitScheme({ time }: Model): void {
  if (time?.scheme !== "explicit" && time?.scheme !== "pc2") return;
  throw inputError({
    code: "motion/explicit-scheme",
    span: time.span,
    message: `scheme=${time.scheme} cannot be used with MESH_MOTION`,
    help: "use an implicit scheme, such as bdf2 or cranknicolson",
  });
}
