import { Simulation } from "arbalest";

/** Runs an input to its end, and gives its outputs by name. A warning counts as a failure. */
export async function solve(text, options = {}) {
  const warnings = [];
  const onEvent = (event) => event.type === "warning" && warnings.push(event.diagnostic.message);
  const simulation = await Simulation.fromText(text, { threads: 1, onEvent, ...options });
  try {
    const { outputs, ...result } = await simulation.run();
    if (warnings.length > 0) throw new Error(`warnings:\n${warnings.join("\n")}`);
    return { ...outputs, ...result };
  } finally {
    simulation.close();
  }
}

/** A channel of length 2 and height 1, with the boundaries that the templates expect. */
export function channel(nx, ny, walls = "<south>+<north>") {
  return `
    GRID "rectangle(${nx},${ny},x1=2)"
    FACE_REGION <inlet> "compound(<west>)"
    FACE_REGION <outlet> "compound(<east>)"
    FACE_REGION <walls> "compound(${walls})"
    INCLUDE_TEMPLATE "cartesian_x1y2"`;
}

/** The mean pressure at the inlet less that at the outlet. */
export const pressureDrop = `
  OUTPUT <drop> "facesum(<facearea>*<p_f>,<inlet>)/facesum(<facearea>,<inlet>) &
    -facesum(<facearea>*<p_f>,<outlet>)/facesum(<facearea>,<outlet>)"`;

/** The observed order between errors on grids that differ by a factor of two. */
export function order(coarse, fine) {
  return Math.log2(Math.abs(coarse / fine));
}
