import { inputError, runError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import type { Mesh, MeshSource } from "@arbalest/mesh";
import type { ExtensionContext, FeatureModule, RunExtension } from "@arbalest/simulation";
import { makeOncePerMachine } from "./machine/once-per-machine.js";
import { MeshPartition } from "./mesh-partition.js";
import { partitionCells } from "./partition-cells.js";
import type { Session } from "./session.js";
import { PetscSolver } from "./solver/petsc-solver.js";
import type { Team } from "./team.js";

/** Shares a run among a team, and gives its linear systems to PETSc. */
export function featureFor(session: Session, team: Team): FeatureModule {
  return {
    buildMesh({ model, sources, pool, build }): Mesh {
      if (team.size === 1) return build(pool);
      refuseSerialStatements(model);
      requireSameSources(sources, team);
      // Worker threads can read only memory that the engine has allocated.
      const usesThreads = team.any(pool.threads > 1);
      return usesThreads ? build(pool) : makeOncePerMachine(session, build);
    },
    extend({ model, mesh, clock }: ExtensionContext): RunExtension {
      const isShared = team.size > 1;
      const cellOwner = clock.time("partition", () => partitionCells(mesh, team.size));
      const isExplicit = ["explicit", "pc2"].includes(model.time?.scheme ?? "");
      return {
        partition: isShared ? new MeshPartition(mesh, cellOwner, team) : undefined,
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
function requireSameSources(sources: readonly MeshSource[], team: Team): void {
  const facts = [0, 0];
  for (const source of sources) {
    facts[0] += "msh" in source ? source.msh.elements.nodes.length : source.polyhedra.faceNodes.index.length;
    facts[1] += checksumOf(("msh" in source ? source.msh : source.polyhedra).coordinates);
  }
  const greatest = Float64Array.from(facts);
  team.maximum(greatest);
  if (!team.any(facts.some((fact, k) => fact < greatest[k]))) return;
  throw runError({
    code: "parallel/different-meshes",
    message: "the processes have not all read the same mesh",
    help: "run from a folder that every machine shares, and mesh a .geo file beforehand",
  });
}

function checksumOf(values: Float64Array): number {
  let checksum = 0;
  for (let k = 0; k < values.length; k++) checksum += values[k] * (1 + (k & 1023));
  return checksum || 0;
}
