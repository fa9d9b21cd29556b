import { heatModes } from "./heat-modes/section.js";
import type { Section } from "./marked-section.js";

/** `npm run validate` runs these after the examples. */
export const sections: readonly Section[] = [heatModes];
