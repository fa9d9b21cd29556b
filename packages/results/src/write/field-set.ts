import { inputError } from "@arbalest/diagnostics";
import type { MeshSource as MeshEntry } from "@arbalest/input";
import type { MeshPart } from "@arbalest/mesh";
import { type Listing, listElements, listSourceElements } from "@arbalest/output";
import { partsOf, type RunData } from "../run-data.js";

/** The files of one basename: `output` for the whole run, or the name of one of its meshes. */
export interface FieldSet {
  readonly entry: MeshEntry;
  readonly outputs: MeshEntry["outputs"];
  readonly parts: readonly MeshPart[];
  listing(): Listing;
}

/** The whole run's set comes first. @param vtu turns on its .vtu files */
export function fieldSets(run: RunData, vtu: boolean): FieldSet[] {
  const [whole, ...others] = run.model.meshes;
  const outputs = {
    ...whole.outputs,
    vtu: whole.outputs.vtu ?? (vtu ? { data: true, perCentring: false } : undefined),
  };
  const sets: FieldSet[] = [
    { entry: whole, outputs, parts: run.mesh.parts, listing: once(() => listElements(run.mesh)) },
  ];
  for (const entry of others) {
    if (!Object.values(entry.outputs).some(Boolean)) continue;
    const loaded = run.loaded.find((candidate) => candidate.entry === entry);
    if (!loaded) {
      const message = `${entry.basename} is not read, so it has no mesh to write`;
      run.warn?.({
        code: "output/nothing-to-write",
        span: entry.span,
        message,
        help: "remove noinput, or the output option",
      });
      continue;
    }
    const parts = partsOf(run, loaded);
    const [source] = loaded.sources;
    const list = () =>
      parts.length === 1 && "msh" in source
        ? listSourceElements(run.mesh, parts[0], source.msh)
        : listElements(run.mesh, parts);
    sets.push({ entry, outputs: entry.outputs, parts, listing: once(list) });
  }
  for (const set of sets) checkTecplot(run, set);
  return sets;
}

function checkTecplot({ mesh }: RunData, { entry, outputs, parts }: FieldSet): void {
  const hasPolytopes = ({ firstCell, domainCellCount }: MeshPart) =>
    mesh.cellType.subarray(firstCell, firstCell + domainCellCount).includes(0);
  if (!outputs.dat || !parts.some(hasPolytopes)) return;
  throw inputError({
    code: "output/tecplot-polyhedra",
    span: entry.span,
    message: "datoutput cannot hold the mesh's general polygons or polyhedra",
    help: "use vtuoutput, which Tecplot reads too",
  });
}

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
