import { nearestCells, type Partition } from "@arbalest/compiler";
import { inputError, runError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { type Centring, elementCount, type Mesh } from "@arbalest/mesh";
import type { ExtensionContext, FeatureModule, RunExtension } from "@arbalest/simulation";
import { sharedUint8 } from "@arbalest/threads";
import { partitionCells } from "./partition-cells.js";
import type { Session } from "./session.js";
import { PetscSolver } from "./solver/petsc-solver.js";
import type { Team } from "./team.js";

/** Shares a run among a team, and gives its linear systems to PETSc. */
export function featureFor(session: Session, team: Team): FeatureModule {
  return {
    extend({ model, mesh, clock }: ExtensionContext): RunExtension {
      const isShared = team.size > 1;
      if (isShared) refuseSerialStatements(model);
      if (isShared) requireSameMesh(mesh, team);
      const cellOwner = clock.time("partition", () => partitionCells(mesh, team.size));
      const isExplicit = ["explicit", "pc2"].includes(model.time?.scheme ?? "");
      return {
        partition: isShared ? partitionOf(mesh, cellOwner, team) : undefined,
        linearSolver: (_usual, options) =>
          new PetscSolver(session, team, { ...options, cellOwner, isExplicit, dimension: mesh.dimension }),
      };
    },
  };
}

function refuseSerialStatements({ motions, overlaps, interfaces }: Model): void {
  const statements = { MESH_MOTION: motions[0], OVERLAP: overlaps[0], INTERFACE: interfaces[0] };
  const problems = Object.entries(statements)
    .filter(([, statement]) => statement)
    .map(([keyword, { span }]) => ({
      code: "parallel/serial-only",
      span,
      message: `${keyword} cannot run on several processes yet`,
      help: "run this case without mpirun: one process uses all the cores of its machine",
    }));
  if (problems.length > 0) throw inputError(...problems);
}

/** Each process reads the files for itself, and those of different machines may differ. */
function requireSameMesh({ cellCount, faceCount, nodeX }: Mesh, team: Team): void {
  let checksum = 0;
  for (let k = 0; k < nodeX.length; k++) checksum += nodeX[k] * (1 + (k % 1021));
  const facts = [cellCount, faceCount, checksum];
  const greatest = Float64Array.from(facts);
  team.maximum(greatest);
  if (!team.any(facts.some((fact, k) => fact < greatest[k]))) return;
  throw runError({
    code: "parallel/different-meshes",
    message: "the processes have not all read the same mesh",
    help: "run from a folder that every machine shares, and mesh a .geo file beforehand",
  });
}

/** A face or node belongs to the owner of the cell that the Jacobian's layout ties it to. */
function partitionOf(mesh: Mesh, cellOwner: Int32Array, team: Team): Partition {
  const masks = new Map<Centring, Uint8Array>();
  const findOwned = (centring: Centring): Uint8Array => {
    const elements = new Int32Array(elementCount(mesh, centring)).map((_, element) => element);
    const cells = nearestCells(mesh, centring, elements);
    const mask = sharedUint8(cells.length);
    for (let k = 0; k < cells.length; k++) mask[k] = (cellOwner[cells[k]] ?? 0) === team.rank ? 1 : 0;
    masks.set(centring, mask);
    return mask;
  };
  return {
    rank: team.rank,
    size: team.size,
    owned: (centring) => masks.get(centring) ?? findOwned(centring),
    sum: (values) => team.sum(values),
    maximum: (values) => team.maximum(values),
  };
}
