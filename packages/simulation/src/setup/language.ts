import { type Calculus, createCalculus } from "@arbalest/calculus";
import { Dimension } from "@arbalest/expression";
import type { Extension } from "@arbalest/lowering";
import { timeLanguage, timelessLanguage } from "@arbalest/time";
import type { ExtensionContext, RunExtension } from "../extension.js";
import { Probes } from "./probes.js";

export interface Language {
  readonly calculus: Calculus;
  readonly probes?: Probes;
  readonly extensions: readonly Extension[];
}

/** So that one input serves fixed and moving meshes. `MESH_MOTION` replaces it. */
const meshAtRest: Extension = {
  names: {
    "<facemeshflux>": {
      centring: "face",
      units: Dimension.length.over(Dimension.time),
      value: ({ algebra }) => algebra.zero,
    },
  },
};

/** The additions to arb's language: calculus, time and probes, then those of the run's extensions. */
export function createLanguage(
  context: ExtensionContext,
  extensions: readonly RunExtension[],
  holes: () => Uint8Array | undefined,
): Language {
  const { model, mesh, algebra, time, pool } = context;
  const overlap = extensions.find(({ portions }) => portions);
  const calculus = createCalculus({
    mesh,
    algebra,
    pool,
    options: model.kernel,
    axisymmetric: model.general.axisymmetric,
    old: time && ((term, span) => time.old(term, span)),
    onTransport: time && ((transport) => time.transports.push(transport)),
    motion: extensions.find(({ motion }) => motion)?.motion,
    holes,
    portions: overlap?.portions?.bind(overlap),
  });
  const probes = model.probes.length > 0 ? new Probes(context) : undefined;
  const all = [
    calculus.extension,
    time ? timeLanguage(time) : timelessLanguage(model.transient),
    probes?.extension,
    meshAtRest,
    ...extensions.map(({ lowering }) => lowering),
  ];
  return { calculus, probes, extensions: all.filter((extension) => extension !== undefined) };
}
