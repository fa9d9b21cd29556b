import { closestName, inputError, type Warn } from "@arbalest/diagnostics";
import { sharedInt32, sharedUint8 } from "@arbalest/threads";
import { describePoint, type Mesh, type MeshGroup } from "../mesh.js";
import { NearestSearch } from "../search/nearest-search.js";
import type { GlueRequest, MeshOptions } from "../source.js";
import { noCell, type Topology } from "./topology.js";

type Glue = NonNullable<Mesh["glue"]>;

/** Pairs the faces of each request, and gives each its partner's cell as its up cell. */
export function glueFaces(topology: Topology, groups: readonly MeshGroup[], options: MeshOptions): Glue | undefined {
  if (!options.glue?.length) return undefined;
  const faceCount = topology.faceNodes.count;
  const glue = { partner: sharedInt32(faceCount).fill(-1), reflect: sharedUint8(faceCount) };
  for (const request of options.glue) {
    const { first, second = first, reflect = 0 } = request;
    if (first === second && !reflect) {
      throw inputError({
        code: "glue/no-direction",
        span: request.span,
        message: `${first} is glued to itself, but no mirror direction is given`,
        help: "add reflect=1, 2 or 3 for a mirror normal to x, y or z, or name a second region",
      });
    }
    const [faces, others] = [first, second].map((name) => facesToGlue(name, request, groups, options));
    for (const group of [faces, others]) checkOnBoundary(group, request, topology, glue);
    const partners = first === second ? faces.members : pairFaces(topology, faces, others, request);
    faces.members.forEach((face, k) => {
      const partner = partners[k];
      glue.partner[face] = partner;
      glue.partner[partner] = face;
      glue.reflect[face] = glue.reflect[partner] = reflect;
      topology.faceUp[face] = topology.faceDown[partner];
      topology.faceUp[partner] = topology.faceDown[face];
    });
  }
  return glue;
}

function facesToGlue(
  name: string,
  request: GlueRequest,
  groups: readonly MeshGroup[],
  options: MeshOptions,
): MeshGroup {
  const { span } = request;
  const group = groups.find((candidate) => candidate.name === name);
  if (!group || options.centrings?.get(name)?.reason === "location") {
    const known = groups.filter(({ centring }) => centring === "face").map((candidate) => candidate.name);
    const guess = group ? undefined : closestName(name, known);
    throw inputError({
      code: "glue/not-a-group",
      span,
      message: group
        ? `${name} is redefined by a statement, so it cannot be glued`
        : `no mesh has a group named ${name}`,
      help: guess ? `did you mean ${guess}?` : "faces are glued before regions are evaluated: use a group of the mesh",
      notes: [`face groups: ${known.join(", ") || "none"}`],
    });
  }
  if (group.centring !== "face" || group.members.length === 0) {
    throw inputError({
      code: "glue/no-faces",
      span,
      message: `${name} holds no faces, so it cannot be glued`,
      help: "glue groups that lie on the boundary of the mesh",
    });
  }
  return group;
}

function checkOnBoundary(group: MeshGroup, request: GlueRequest, topology: Topology, glue: Glue): void {
  const face = group.members.find((member) => topology.faceUp[member] !== noCell);
  if (face === undefined) return;
  const position = describePoint(topology.meanOf(topology.faceNodes.row(face)));
  const fault = glue.partner[face] >= 0 ? "is glued already" : "lies inside the mesh";
  throw inputError({
    code: "glue/not-on-boundary",
    span: request.span,
    message: `the face of ${group.name} at ${position} ${fault}`,
    help: "only boundary faces can be glued, and each only once",
  });
}

/** The partner of each face of the first group: two faces are partners if each is the other's nearest. */
function pairFaces(topology: Topology, first: MeshGroup, second: MeshGroup, request: GlueRequest): Int32Array {
  const count = first.members.length;
  if (count !== second.members.length) {
    throw inputError({
      code: "glue/unequal-counts",
      span: request.span,
      message: `cannot glue the ${count} faces of ${first.name} to the ${second.members.length} of ${second.name}`,
      help: "mesh the two alike, with Gmsh's Periodic or Transfinite commands",
    });
  }
  const [here, there] = [first, second].map((group) => facePositions(topology, group, request.translate ?? true));
  const [searchHere, searchThere] = [here, there].map((positions) => new NearestSearch(positions));
  return first.members.map((face, k) => {
    const match = searchThere.nearest(here[3 * k], here[3 * k + 1], here[3 * k + 2]);
    const mutual = searchHere.nearest(there[3 * match], there[3 * match + 1], there[3 * match + 2]) === k;
    if (mutual && second.members[match] !== face) return second.members[match];
    const position = describePoint(topology.meanOf(topology.faceNodes.row(face)));
    throw inputError({
      code: "glue/unpaired-face",
      span: request.span,
      message: `the face of ${first.name} at ${position} has no partner in ${second.name}`,
      help: "the two regions must be meshed alike, and differ only by a shift",
    });
  });
}

/** The mean of each face's nodes, less the mean of those over the group if `centred`. */
function facePositions({ faceNodes, nodeX }: Topology, { members }: MeshGroup, centred: boolean): Float64Array {
  const positions = new Float64Array(3 * members.length);
  for (let axis = 0; axis < 3; axis++) {
    let total = 0;
    members.forEach((face, k) => {
      const first = faceNodes.rowStart[face];
      const end = faceNodes.rowStart[face + 1];
      let sum = 0;
      for (let j = first; j < end; j++) sum += nodeX[3 * faceNodes.index[j] + axis];
      positions[3 * k + axis] = sum / (end - first);
      total += sum / (end - first);
    });
    if (centred) for (let k = 0; k < members.length; k++) positions[3 * k + axis] -= total / members.length;
  }
  return positions;
}

/** Looks for glue that does not fit, once the faces have been measured and before partners share a normal. */
export function checkGlueFit(mesh: Mesh, requests: readonly GlueRequest[], warn: Warn): void {
  const { glue, faceArea, faceNormal, faceX } = mesh;
  if (!glue) return;
  const position = (face: number): string => describePoint(faceX.subarray(3 * face, 3 * face + 3));
  for (const { first, second = first, reflect, span } of requests) {
    const faces = mesh.groups.find((group) => group.name === first)?.members ?? new Int32Array(0);
    const unequal = faces.find(
      (face) => Math.abs(faceArea[face] - faceArea[glue.partner[face]]) > 1e-6 * faceArea[face],
    );
    if (unequal !== undefined) {
      const areas = `${faceArea[unequal].toPrecision(6)} and ${faceArea[glue.partner[unequal]].toPrecision(6)}`;
      warn({
        code: "glue/unequal-areas",
        span,
        message: `glued faces of ${first} and ${second} differ in area: ${areas} at ${position(unequal)}`,
        help: "what leaves through one will not all enter through the other; mesh the two alike",
      });
    }
    const oblique = reflect ? faces.find((face) => Math.abs(faceNormal[3 * face + reflect - 1]) < 1 - 1e-6) : undefined;
    if (reflect && oblique !== undefined) {
      throw inputError({
        code: "glue/oblique-mirror",
        span,
        message: `the mirror ${first} is not normal to the ${"xyz"[reflect - 1]} axis at ${position(oblique)}`,
        help: "reflect=1, 2 and 3 are for mirrors normal to x, y and z",
        notes: [`its normal there is ${describePoint(faceNormal.subarray(3 * oblique, 3 * oblique + 3))}`],
      });
    }
  }
}
