import type { StencilFamily } from "@arbalest/compiler";
import { inputError, runError } from "@arbalest/diagnostics";
import type { Extension, Operator } from "@arbalest/lowering";
import { describeElement, type Mesh } from "@arbalest/mesh";
import { Region } from "@arbalest/regions";
import type { ExtensionContext } from "@arbalest/simulation";
import { type TransferOptions, transferStencil } from "../transfer.js";
import type { Joint } from "./joint.js";

type Kind = TransferOptions["kind"];

/** `across(e)` and `acrossflux(q)`. Their weights are found again whenever the mesh has moved. */
export function acrossOperators({ model, mesh, algebra }: ExtensionContext, joints: readonly Joint[]): Extension {
  const onInterface = allFaces(mesh, joints);
  const radial = model.general.axisymmetric && (model.general.axisymmetric === "x" ? 1 : 0);
  const contactsOf = (joint: Joint, fail: typeof runError): ReturnType<Joint["contacts"]> => {
    const contacts = joint.contacts(fail);
    const facesMatch = joint.sides.every(({ members }) => members.length === contacts.length);
    if (facesMatch || model.kernel.accuracy === 2) return contacts;
    throw fail({
      code: "interface/accuracy",
      span: joint.statement.span,
      message: `accuracy=${model.kernel.accuracy} cannot be kept across an interface whose faces do not match`,
      help: "give the two sides the same faces, or use accuracy=2",
    });
  };
  for (const joint of joints) contactsOf(joint, inputError);

  const family: StencilFamily = {
    key: "across interfaces",
    complete: true,
    build(requests) {
      const contacts = joints.flatMap((joint) => contactsOf(joint, runError));
      return requests.map(({ variant }) => transferStencil(mesh, contacts, { kind: variant as Kind, radial }));
    },
  };
  const operator = (kind: Kind): Operator => ({
    parameters: ["expression"],
    centring: "face",
    units: (call) => call.of("expression"),
    lower(call) {
      const elsewhere = call.failure({
        code: "interface/not-on-interface",
        message: `${call.name} is taken at a face that is on no INTERFACE`,
        help: `use it ON a side of one, such as ${joints[0].sides[0].name}`,
      });
      return call.map("face", (term) => {
        const brought = algebra.weightedSum({ family, variant: kind, from: "face", to: "face" }, term);
        // The normals of the two sides are opposed.
        const value = kind === "flux" ? algebra.negate(brought) : brought;
        return algebra.choice(algebra.member(onInterface), value, elsewhere);
      });
    },
  });
  return { operators: { across: operator("value"), acrossflux: operator("flux") } };
}

function allFaces(mesh: Mesh, joints: readonly Joint[]): Region {
  const faces = new Set<number>();
  for (const { sides, statement } of joints) {
    for (const face of sides.flatMap(({ members }) => [...members])) {
      if (faces.has(face)) {
        throw inputError({
          code: "interface/face-used-twice",
          span: statement.span,
          message: `${describeElement(mesh, "face", face)} is on an earlier INTERFACE too`,
          help: "join what lies opposite it into one region with compound(<a>+<b>), and write one INTERFACE",
        });
      }
      faces.add(face);
    }
  }
  return new Region("the faces of all interfaces", "face", mesh.faceCount).assign([...faces]);
}
