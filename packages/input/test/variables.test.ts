import { normaliseRegionName, parseName } from "@arbalest/input";
import { describe, expect, test } from "vitest";
import { errorsOf, read, shown, underlined } from "./helpers.js";

describe("names", () => {
  test.each([
    ["<u[r=1, l=2]>", "<u[l=2,r=1]>"],
    ["<t[r=0]>", "<t>"],
    ["<t[l=0,r=0]>", "<t>"],
    ["<s[ l = 1 , 3 ]>", "<s[l=1,3]>"],
    ["<c[Na]>", "<c[Na]>"],
    ["<[A] inlet>", "<[A] inlet>"],
  ])("%s is %s", (written, normal) => expect(parseName(written).name).toBe(normal));

  test("old spellings of system regions", () => {
    const old = ["<all cells>", "<domain cells>", "<boundaryfaces>", "<boundary nodes>", "<my cells>"];
    expect(old.map(normaliseRegionName)).toEqual([
      "<allcells>",
      "<domain>",
      "<boundaries>",
      "<boundarynodes>",
      "<my cells>",
    ]);
  });

  test("any script, and no blank after the name", () => {
    expect(read(`CONSTANT<μ>[Pa.s]2\nCONSTANT <温度's>"1"`).values).toEqual({ "<μ>": 2, "<温度's>": "1" });
  });

  test("a definition hides a system variable, with a warning", () => {
    expect(read("CONSTANT <pi> 3").warningCodes).toEqual(["input/hides-system-variable"]);
  });
});

describe("one statement", () => {
  test.each([
    ["7", 7],
    ["21.", 21],
    ["-.5", -0.5],
    ["1.D-4", 1e-4],
    ["[60*s] 1.5", 90],
    ["[1/4*m] 2", 0.5],
    ["[Pa*s] 2", 2],
    ['[60*s] "1.5"', "1.5"],
  ])("CONSTANT <a> %s", (text, value) => expect(read(`CONSTANT <a> ${text}`).values["<a>"]).toBe(value));

  test("units are what follows a multiplier, or else the whole bracket", () => {
    const { model } = read("CONSTANT <a> [1e3*g] 1\nCONSTANT <b> [Pa*s] 1\nCONSTANT <c> [] 1");
    expect(model.variables.map(({ units }) => units)).toEqual(["g", "Pa*s", undefined]);
  });

  test("default regions", () => {
    const statements = ["CELL", "FACE", "NODE"].flatMap((at) => [
      `${at}_EQUATION <${at} e> "1"`,
      `${at}_LOCAL <${at}> "1"`,
    ]);
    expect(
      read(statements.join("\n"))
        .model.variables.map(({ region }) => region.name)
        .join(""),
    ).toBe("<domain><allcells><boundaries><allfaces><allnodes><allnodes>");
  });

  test.each([
    ['TRANSIENT <a> "u"', 0],
    ['TRANSIENT <a[r=1]> "u"', "u"],
    ['NEWTIENT <a> "u"', "u"],
    ['TRANSIENT <a> "" "old"\nVARIABLE <a> "u"', "u"],
    ['TRANSIENT <a> "u"\nVARIABLE <a> "i" ""', "i"],
    ['TRANSIENT <a> "i" "u"\nDERIVED <a>\nTRANSIENT <a>', 0],
  ])("the initial value of %s", (text, initial) => {
    const [variable] = read(text).model.variables;
    expect([shown(variable.initial), shown(variable.value)]).toEqual([initial, "u"]);
  });

  test("the older manual's unknowns", () => {
    const { variable } = read(
      'UNKNOWN <T> [K] 300.d0 "293"\nFIELD <a> ON <solid>\nINDEPENDENT <b> 2 "1" magnitude=5\nUNKNOWN <c>',
    );
    expect(variable("<T>")).toMatchObject({ centring: "cell", options: { magnitude: 300 } });
    expect(variable("<a>")).toMatchObject({ centring: "cell", type: "unknown" });
    expect(variable("<b>").options.magnitude).toBe(5);
    expect(variable("<c>")).toMatchObject({ centring: "none", value: { value: 1 } });
  });

  test("constants per region", () => {
    const { value } = read("REGION_LIST <a> <boundary faces>\nFACE_REGION_CONSTANT <T> [2*K] 3 4.").variable("<T>");
    expect(value.entries.map(({ region, value }) => [region.name, value])).toEqual([
      ["<a>", 6],
      ["<boundaries>", 8],
    ]);
  });

  test("a whole tensor becomes components that share one text", () => {
    const { model, variable, compound } = read(
      'CELL_UNKNOWN <u[l=:]> "0"\nCONSTANT <T[l=2,:]> "<a[l=:]>"\nUNKNOWN <u[l=3]>',
    );
    expect(model.variables.map(({ name, fromWhole }) => `${name}${fromWhole ? "*" : ""}`).join(" ")).toBe(
      "<u[l=1]>* <u[l=2]>* <u[l=3]> <T[l=2,1]>* <T[l=2,2]>* <T[l=2,3]>*",
    );
    expect(variable("<T[l=2,3]>").value.pick).toEqual([3]);
    expect(variable("<T[l=2,3]>").value.source).toBe(variable("<T[l=2,1]>").value.source);
    expect(compound("<T>").components.map(Boolean).map(Number).join("")).toBe("000111000");
  });
});

describe("repeated statements", () => {
  test("the first fixes the position, and CANCEL starts afresh", () => {
    const { values } = read(
      "VARIABLE <a>\nCONSTANT <b> 1\nCONSTANT <c> 2\nCONSTANT <a> 3\nLOCAL <b> cancel\nCONSTANT <b> 4",
    );
    expect(Object.entries(values)).toEqual([
      ["<a>", 3],
      ["<c>", 2],
      ["<b>", 4],
    ]);
  });

  test("each changes only its own parts", () => {
    const { variable, values } = read(`
      CELL_CONSTANT <kept> [2*m] 1 ON <solid>
      VARIABLE <kept> [ft] 3
      CELL_CONSTANT <moved> "1" ON <solid>
      FACE_VARIABLE <moved>
      FACE_CONSTANT <widened> "1" ON <wall>
      VARIABLE <widened> ON <none>
      CONSTANT <guess> "5"
      UNKNOWN <guess>
      CONSTANT <number> 5
      UNKNOWN <number>`);
    expect(variable("<kept>")).toMatchObject({ centring: "cell", units: "ft", region: { name: "<solid>" } });
    expect([variable("<moved>").region.name, variable("<widened>").region.name]).toEqual(["<allfaces>", "<allfaces>"]);
    expect(values).toMatchObject({ "<kept>": 6, "<guess>": "5", "<number>": 1 });
  });

  test.each([
    ['"1+2"', "<x>*10", "1+2*10", true],
    ['"1+2"', "(<x[r=0]>)*10", "(1+2)*10", false],
    ['"1+2"', "3-<x>", "3-1+2", true],
    ['"2*3"', "1/<x>", "1/2*3", true],
    ['"-1e-3*f(1+2)"', "4*<x>+1", "4*-1e-3*f(1+2)+1", false],
    ['"-2"', "<x>**2", "-2**2", true],
    ["[3*m] -2", "<x>^2", "(-6)^2", false],
  ])("after %s, %s pastes to %s", (before, after, result, warns) => {
    const { values, warningCodes } = read(`CONSTANT <x> ${before}\nVARIABLE <x> "${after}"`);
    expect(values["<x>"]).toBe(result);
    expect(warningCodes).toEqual(warns ? ["input/pasted-without-brackets"] : []);
  });

  test("with nothing to paste, the name is 0", () => {
    const { variable, warningCodes } = read('TRANSIENT <n> "5" "<n>+1"\nVARIABLE <n> "2*<n>" ""');
    expect([shown(variable("<n>").initial), shown(variable("<n>").value)]).toEqual(["2*5", "0+1"]);
    expect(warningCodes).toEqual(["input/nothing-to-paste"]);
  });

  test.each([
    ['<u[l=:]> "<a[l=:]>"', '<u[l=:]> "2*<u[l=:]>"', "2*(<a[l=:]>)"],
    ['<u[l=:]> "<a[l=:]>"', '<u[l=2]> "2*<u[l=2]>+<u[l=1]>"', "2*component(<a[l=:]>,2)+<u[l=1]>"],
    ['<u[l=<<i>>]> "<<i>>"', '<u[l=:]> "-<u[l=:]>"', "-vector(1,2,3)"],
    ['<u[l=<<i>>]> "<<i>>"', '<u[l=2]> "mag(<u[l=:]>)"', "mag(vector(<u[l=1]>,2,<u[l=3]>))"],
  ])("after %s, %s", (before, after, result) => {
    expect(read(`CONSTANT ${before}\nVARIABLE ${after}`).values["<u[l=2]>"]).toBe(result);
  });
});

describe("constants set by the caller", () => {
  const text = 'CONSTANT <L> [1e-3*m] 250\nCONSTANT <mu> "1"\nDERIVED <d> "1"\nOVERRIDE_OPTIONS stepoutput';

  test("act as if written in the file, and change nothing else", () => {
    const { values, compound, model } = read(text, { set: { L: 500, "<mu>": "2*<L>" } });
    expect(values).toMatchObject({ "<L>": 0.5, "<mu>": "2*<L>" });
    expect(compound("<L>").options.stepOutput).toBe("off");
    expect(read(model.unwrapped).values).toEqual(values);
  });

  test.each([
    [{ "<nu>": 1 }, /no such constant.*<mu>/],
    [{ "<d>": 1 }, /derived, not constant/],
    [{ "<mu>": "0,01" }, /decimal comma/],
    [{ "<mu>": '1" #' }, /neither a number/],
  ])("%o is refused", (set, cause) => {
    const [{ message, help }] = errorsOf(text, { set });
    expect(`${message} ${help}`).toMatch(cause);
  });
});

describe("refusals", () => {
  test.each([
    ["CONSTANT <a> 2*3", "input/syntax", "2*3"],
    ["CONSTANT a 2", "input/syntax", "a"],
    ['DERIVED <a> "1" "2"', "input/syntax", '"2"'],
    ["DERIVED <a> 2", "input/syntax", "2"],
    ['CELL_DERIVED <a> "1" output ON <domain>', "input/syntax", "ON"],
    ['CONSTANT <a> "1', "input/unclosed-quote", '"1'],
    ["CONSTANT <u[l=4]> 1", "input/bad-name", "<u[l=4]>"],
    ["CONSTANT <a> [10^-3*m] 1", "input/bad-multiplier", "[10^-3*m]"],
    ["CONSTANT <g[l=:]> 9.81", "input/number-for-tensor", "9.81"],
    ["DERIVED <a>", "input/no-value", "<a>"],
    ['VARIABLE <a> "1"', "input/no-type", "<a>"],
    ['CONDITION <a> "1"', "input/condition-without-action", "<a>"],
    ['OUTPUT <a> "1" ON <domain>', "input/region-centring", "<domain>"],
    ["CELL_CONSTANT <a> 1 ON <boundaries>", "input/region-centring", "<boundaries>"],
    ["CONSTANT <u> 1\nCONSTANT <u[l=1]> 1", "input/compound-mismatch", "<u[l=1]>"],
    ["CONSTANT <u[l=1]> [2*m] 1\nCONSTANT <u[l=2]> [2.0*m] 1", "input/compound-mismatch", "<u[l=2]>"],
    ["FACE_REGION_CONSTANT <a> 1", "input/region-constant", "<a>"],
    ["REGION_LIST <r>\nREGION_CONSTANT <a> 1", "input/region-constant", "<a>"],
    ["CELL_REGION_LIST <r>\nFACE_REGION_CONSTANT <a> 1", "input/region-constant", "<a>"],
    ["REGION_LIST <domain>\nFACE_REGION_CONSTANT <a> 1", "input/region-centring", "<domain>"],
    ['REGION_LIST <r>\nFACE_REGION_CONSTANT <a> 1\nVARIABLE <a> "2*<a>"', "input/cannot-paste", "<a>"],
    ['CONSTANT <a> "2*<<k>>"', "input/unset-string", "<<k>>"],
  ])("%s", (text, code, place) => {
    expect(errorsOf(text).map((error) => [error.code, underlined(error.span)])).toEqual([[code, place]]);
  });

  test("all are found in one pass, without echoes", () => {
    const errors = errorsOf(
      'CELL_UNKOWN <T>\nVARIABLE <T> "1"\nCONSTANT <a> 1 stepouput\nKERNEL polynomialorder=9,foo',
    );
    expect(errors.map(({ span }) => span.line)).toEqual([1, 4, 4, 3]);
    expect(errors[0].help).toBe("did you mean CELL_UNKNOWN?");
  });
});
