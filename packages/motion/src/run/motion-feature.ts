import { inputError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { FeatureModule } from "@arbalest/simulation";
import { MotionRun } from "./motion-run.js";
import { returnToInitialPositions } from "./node-state.js";

/** Provides the MESH_MOTION statement. */
export const motionFeature: FeatureModule = {
  resumeMesh: returnToInitialPositions,
  extend(context) {
    refuseExplicitOverlap(context.model);
    return new MotionRun(context);
  },
};

/** Such a scheme needs each cell's fluxes at the stage before, and a cell that has just been uncovered had none. */
function refuseExplicitOverlap({ time, overlaps }: Model): void {
  if (overlaps.length === 0 || (time?.scheme !== "explicit" && time?.scheme !== "pc2")) return;
  throw inputError({
    code: "motion/explicit-scheme",
    span: time.span,
    message: `scheme=${time.scheme} cannot be used with both MESH_MOTION and OVERLAP`,
    help: "use an implicit scheme, such as bdf2 or cranknicolson",
  });
}
