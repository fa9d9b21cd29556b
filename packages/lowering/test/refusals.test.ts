import { describe, expect, test } from "vitest";
import { load } from "./harness.js";

const fields = `GRID "rectangle(2,2)"
CELL_CONSTANT <density> "1"
FACE_CONSTANT <f> "1"
CELL_CONSTANT <u[l=:]> "0"
CELL_DERIVED_REGION <wet> "variable(<density>)"
CELL_REGION <empty> "withinbox(5,5,5,6,6,6)"
`;
const failure = (statement) =>
  load(fields + statement).then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("a refusal gives its code, underlines the cause and says what to try", () => {
  test.each([
    ["CELL", "<densty>", "unknown-name", "<densty>", /did you mean <density>/],
    ["CELL", "<celx[l=2]>", "unknown-name", "<celx[l=2]>", /did you mean <cellx\[l=2\]>/],
    ["CELL", "<density[r=1]>", "unknown-name", "<density[r=1]>", /time level/],
    ["CELL", "<domain>", "unknown-name", "<domain>", /is a region/],
    ["CELL", "2*density", "bare-word", "density", /did you mean <density>/],
    ["CELL", "sin(x)", "bare-word", "x", /<cellx\[l=1\]>/],
    ["CELL", "ln(2)", "unknown-operator", "ln(2)", /did you mean log/],
    ["CELL", "SIN(2)", "unknown-operator", "SIN(2)", /did you mean sin/],
    ["CELL", "cellfromnodegrad[l=1](1)", "unknown-operator", "cellfromnodegrad[l=1](1)", /did you mean/],
    ["CELL", "<u>", "index", "<u>", /<u\[l=:\]> for all/],
    ["CELL", "<u[l=4]>", "index", "<u[l=4]>", /up to 3/],
    ["CELL", "<density[l=1]>", "index", "<density[l=1]>", /write <density>/],
    ["CELL", "<u[l=:]>", "rank", "<u[l=:]>", /a scalar, but its expression is a vector/],
    ["CELL", "norm(<u[l=:]>+1)", "rank", "<u[l=:]>+1", /cannot be added/],
    ["CELL", "dot(<u[l=1]>,<u[l=:]>)", "rank", "dot(<u[l=1]>,<u[l=:]>)", /given a scalar/],
    ["CELL", "cellvofd(<u[l=:]>)", "rank", "<u[l=:]>", /must be a scalar/],
    ["CELL", "atan2(1)", "argument-count", "atan2(1)", /takes 2 arguments/],
    ["CELL", "diff(<density>,2)", "diff", "2", /name of a scalar/],
    ["CELL", "celldiv()", "missing-argument", "celldiv()", /expression/],
    ["FACE", "faceave[advection](1)", "missing-argument", "faceave[advection](1)", /flux/],
    ["CELL", "celldiv(1,5)", "surplus-argument", "5", /decimal comma/],
    ["CELL", "cellsum(1,regoin=<domain>)", "unknown-argument", "regoin=", /did you mean region/],
    ["CELL", "cellif(1,true=1,true=2)", "repeated-argument", "true=", /twice/],
    ["CELL", "celllimiter(1,bound=2)", "unknown-argument", "bound=", /no argument named bound/],
    ["CELL", "cellsum(1,0)", "not-a-name", "0", /single <name>/],
    ["CELL", "cellgrad(1)", "missing-direction", "cellgrad(1)", /cellgrad\[l=1\]/],
    ["CELL", "cellgrad[l=4](1)", "option-value", "l=4", /from 1 to 3/],
    ["FACE", "faceave[reflect=4](1)", "option-value", "reflect=4", /from 0 to 3/],
    ["FACE", "facegrad[dxunit,l=1](1)", "two-cell-direction", "facegrad[dxunit,l=1](1)", /l=1/],
    ["CELL", "cellfromcellave(1)", "missing-option", "cellfromcellave(1)", /separationcentre/],
    ["CELL", "celllimiter[lower,upper](1)", "limiter-sides", "celllimiter[lower,upper](1)", /default of the other/],
    ["NONE", "1+<density>", "needs-element", "<density>", /CELL_/],
    ["CELL", "noneif(<density>,1)", "needs-element", "<density>", /single number/],
    ["NONE", "celldiv(<f>)", "needs-element", "celldiv(<f>)", /at each cell/],
    ["NONE", "cellsum(<f>,<west>)+facesum(1,<domain>)", "region-centring", undefined, /region/],
    ["CELL", "cellsum(1,<celljfaces>)", "region-centring", "<celljfaces>", /holds faces/],
    ["CELL", "facesum(1,<celljface>)", "unknown-region", "<celljface>", /did you mean <celljfaces>/],
    ["CELL", "celldelta(<cellicells>)", "relative-region", "<cellicells>", /relative/],
    ["FACE", "cellmax(<density>,0)", "missing-region", "cellmax(<density>,0)", /facemax/],
    ["FACE", "cellsum(1,<upwindfaceicells>)", "no-flux", "cellsum(1,<upwindfaceicells>)", /faceave\[advection\]/],
    ["FACE", "cellsum[separation](1)", "separation-context", "cellsum[separation](1)", /face context/],
    ["CELL", "cellsum(1,faceseparationflag=<f>)", "surplus-argument", "<f>", /only a separation loop/],
    ["CELL", "celllink(1,<domain>,<wet>)", "link-region", "<wet>", /changes during the run/],
    ["CELL", "celllink(1,<empty>,<domain>)", "link-region", "<empty>", /is empty/],
    ["CELL", "cellnewtonupdate(<density>)", "variable-kind", "<density>", /cell-centred constant/],
    ["CELL", "cellvofd[parabolic](1)", "vof-method", "parabolic", /linearone/],
    ["CELL", "cellgrad[l=1](cellave[lastface](2*<f>))", "empty-slot", "<f>", /current face/],
    ["FACE", "faceave[othercell](1+<density>)", "empty-slot", "faceave[othercell](1+<density>)", /current cell/],
    ["NONE", "cellsum(<density>)", "empty-slot", "<density>", /none centred/],
    ["CELL", "<celltoicellr[l=1]>", "outside-loop", "<celltoicellr[l=1]>", /<cellicells>/],
    ["FACE", "cellsum(<facekernel[l=1]>,<facekernelregion[l=2]>)", "outside-loop", "<facekernel[l=1]>", /l=1/],
    ["CELL", "<separation>", "outside-loop", "<separation>", /separation loop/],
  ])("%s %s", async (centring, expression, code, underlined, text) => {
    const error = await failure(`${centring}_OUTPUT <o> "${expression}"`);
    const [{ code: actual, span }] = error.diagnostics;
    expect([actual, span.line]).toEqual([`expression/${code}`, 7]);
    if (underlined) expect(span.lineText.slice(span.column - 1, span.column - 1 + span.length)).toBe(underlined);
    expect(error.message).toMatch(text);
  });
});

test.each([
  ["CELL", "celllink(<density>,<domain>,<domain>)", /outside <domain>/],
  ["CELL", "facesum(<facedivop>)", /from a boundary cell/],
  ["CELL", "facesum(faceave[othercell](<density>),<west>)", /on neither side/],
  ["CELL", "cellsum[maxseparation=1](cellgrad[l=1](<celltoseparationicellr[l=1]>))", /in another cell/],
])("%s %s stops the run", async (centring, expression, text) => {
  expect(await failure(`${centring}_OUTPUT <o> "${expression}"`)).toMatchObject({
    kind: "run",
    message: expect.stringMatching(text),
  });
});

test("a cycle is listed", async () => {
  const error = await failure(`NONE_LOCAL <a> "<b>"\nNONE_LOCAL <b> "1+<a>"\nNONE_OUTPUT <o> "<a>"`);
  expect(error.diagnostics).toHaveLength(1);
  expect(error.message).toContain("<a> -> <b> -> <a>");
});

test("the faults of all variables and probes come together, each once", async () => {
  const error = await failure(`NONE_LOCAL <a> "<missing>"
    NONE_OUTPUT <b> "<a>"
    NONE_DERIVED <c> "<a>"
    CONSTANT <d> "(1"
    PROBE <p> "sine(1)" AT 0.5 0.5 0`);
  expect(error.diagnostics.map(({ span }) => span.line)).toEqual([7, 10, 11]);
});

test("a local may read its caller's face, unless it is written out", async () => {
  const local = `CELL_LOCAL <a> "cellave[lastface](<f>)"`;
  expect((await load(`${fields}${local}\nFACE_OUTPUT <o> "faceave[downcell](<a>)"`)).value("<o>")).toBe(1);
  expect((await failure(`${local} output`)).message).toContain("empty-slot");
});

test("a stray option is ignored with one warning", async () => {
  const run = await load(`${fields}FACE_LOCAL <a> "faceave[adjacent,,reflect=](<density>)"\nFACE_OUTPUT <o> "<a>"`);
  expect(run.value("<o>")).toBeCloseTo(1, 12);
  const stray = run.warnings.filter(({ code }) => code === "expression/unknown-option");
  expect(stray.map(({ message }) => message)).toEqual(["faceave has no option adjacent, so it is ignored"]);
});

test("a chain of locals that is too long for the stack is refused", async () => {
  const chain = Array.from({ length: 3000 }, (_, k) => `NONE_LOCAL <a${k + 1}> "<a${k}>+1"`);
  const error = await failure(`CONSTANT <a0> 0\n${chain.join("\n")}\nNONE_OUTPUT <o> "<a3000>"`);
  expect(error.diagnostics[0].code).toBe("expression/too-deep");
});
