import type { MeshTerm } from "@arbalest/compiler";
import type { OperatorCall } from "../calls/operator-call.js";

/** One of two terms, for the side of the current face on which the current cell is not: `up` if it is on both. */
export function otherSide(call: OperatorCall, down: MeshTerm, up: MeshTerm): MeshTerm {
  const { algebra } = call;
  const { connections } = call.terms;
  const failure = call.failure({
    code: "expression/no-other-cell",
    message: `${call.name} looked for the other cell of a face, but the current cell is on neither side of it`,
    help: "use it directly inside a loop over the faces of a cell, or over the two cells of a face",
  });
  return algebra.choice(
    algebra.isAt(connections.down),
    up,
    algebra.choice(algebra.isAt(connections.up), down, failure),
  );
}

/** The term, with the current cell moved to this side of a glued face if it is on the other side alone. */
export function acrossGlue(call: OperatorCall, side: "down" | "up", term: MeshTerm): MeshTerm {
  const { algebra } = call;
  const { connections, geometry } = call.terms;
  const onlyOpposite = algebra.subtract(
    algebra.isAt(connections[side === "down" ? "up" : "down"]),
    algebra.isAt(connections[side]),
  );
  const moved = algebra.choice(onlyOpposite, algebra.move(connections[side], term), term);
  return algebra.choice(geometry.isGlued(), moved, term);
}
