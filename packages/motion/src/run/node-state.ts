import { Field } from "@arbalest/compiler";
import { inputError } from "@arbalest/diagnostics";
import { type Centring, elementCount, type Mesh, updateGeometry } from "@arbalest/mesh";
import { Region } from "@arbalest/regions";
import type { SavedState } from "@arbalest/simulation";
import { axisNames } from "../axes.js";

export function everyElement(mesh: Mesh, centring: Centring): Region {
  const count = elementCount(mesh, centring);
  return new Region(`<all ${centring}s>`, centring, count).assign(new Int32Array(count).map((_, k) => k));
}

/** A vector at nodes, as a field for each component. */
export class NodeVector {
  readonly fields: readonly Field[];

  constructor(name: string, mesh: Mesh, region: Region) {
    this.fields = axisNames.map((axis) => new Field(`${name} along ${axis}`, mesh, region));
  }

  /** From three numbers for each node. */
  set(vectors: Float64Array): void {
    for (const [axis, field] of this.fields.entries()) {
      const { values } = field;
      for (let node = 0; node < values.length; node++) values[node] = vectors[3 * node + axis];
      field.touch();
    }
  }

  get(vectors: Float64Array): Float64Array {
    for (const [axis, { values }] of this.fields.entries()) {
      for (let node = 0; node < values.length; node++) vectors[3 * node + axis] = values[node];
    }
    return vectors;
  }
}

/** What a restart file keeps of a moving mesh. */
export class NodeState {
  readonly initial: NodeVector;
  readonly displacement: NodeVector;
  /** By the time scheme's own formula. Kept only for schemes above second order. */
  readonly velocity: NodeVector;
  /** The volume that each face has swept since the start. */
  readonly swept: Field;

  constructor(mesh: Mesh) {
    const nodes = everyElement(mesh, "node");
    this.initial = new NodeVector("the nodes' initial position", mesh, nodes);
    this.displacement = new NodeVector("the nodes' displacement", mesh, nodes);
    this.velocity = new NodeVector("the nodes' velocity", mesh, nodes);
    this.swept = new Field("the faces' swept volume", mesh, everyElement(mesh, "face"));
    this.initial.set(mesh.nodeX);
  }

  get changing(): Field[] {
    return [...this.displacement.fields, ...this.velocity.fields, this.swept];
  }
}

/** A restart file holds the moved mesh. Regions and constants belong to the mesh as it first lay, so it is put back. */
export function returnToInitialPositions(mesh: Mesh, saved: SavedState): void {
  const state = new NodeState(mesh);
  if (![...state.initial.fields, ...state.displacement.fields].every((field) => saved.stateField(field))) return;
  const initial = state.initial.get(new Float64Array(mesh.nodeX.length));
  const displacement = state.displacement.get(new Float64Array(mesh.nodeX.length));
  const rounding = 1e-4 * reachOf(mesh.nodeX);
  if (mesh.nodeX.some((x, k) => Math.abs(initial[k] + displacement[k] - x) > rounding)) {
    throw inputError({
      code: "motion/restart-transformed",
      span: mesh.parts[0].span,
      message: "the mesh of this restart file is not where its run left it, so its motion cannot be continued",
      help: "read it with no scale or translation, or take it as a new start with GENERAL_OPTIONS timestepstart=0",
    });
  }
  mesh.nodeX.set(initial);
  updateGeometry(mesh);
}

/** The size of the largest coordinate, which sets the round-off of positions. */
export function reachOf(nodeX: Float64Array): number {
  return nodeX.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
}
