import { readModel } from "@arbalest/input";
import { describe, expect, test } from "vitest";
import { errorsOf, meaning, memoryFiles, read } from "./helpers.js";

/** Each of these files sets <a> to its own path. */
const marked = (...paths) => Object.fromEntries(paths.map((path) => [path, `CONSTANT <a> "${path}"`]));

const files = {
  ...marked("pick.arb", "left/pick.arb", "left/only.arb", "right/pick.arb", "old.in", "two words.arb", "/far/pick.arb"),
  ...marked("/lib/flow/walls.arb", "/lib/flow/deep/walls.arb", "/lib/flow/deep/inner.arb", "/lib/heat/walls.arb"),
  ...marked("/lib/heat/inner.arb", "/lib/flow/deep/real_constants.arb", "/mine/walls.arb"),
  "right/nested.arb": 'INCLUDE "only"',
  "gain.arb": 'REPLACEMENTS D "<<k>>" W "2"\nCONSTANT <a> "<<k>>"',
};
const options = { files, templateRoots: ["/lib"] };

describe("what an include finds", () => {
  test.each([
    ["INCLUDE pick", "pick.arb"],
    ['INCLUDE "old.in"', "old.in"],
    ['INCLUDE "two words" R "two" W "2"', "2 words.arb"],
    ["INCLUDE left\nINCLUDE pick.arb", "left/pick.arb"],
    ["INCLUDE left/\nINCLUDE right/pick\nINCLUDE pick", "right/pick.arb"],
    ["INCLUDE left\nINCLUDE right\nINCLUDE only\nINCLUDE_LAST pick", "left/pick.arb"],
    ["INCLUDE left\nINCLUDE right\nINCLUDE\nINCLUDE pick", "left/pick.arb"],
    ["INCLUDE left\nINCLUDE right\nINCLUDE_ROOT\nINCLUDE pick", "pick.arb"],
    ["INCLUDE left\nINCLUDE_LOCAL pick", "pick.arb"],
    ["INCLUDE left\nINCLUDE_WORKING pick", "pick.arb"],
    ["BLOCK\nINCLUDE left\nEND_BLOCK\nINCLUDE pick", "pick.arb"],
    ["INCLUDE_ABSOLUTE far/pick", "/far/pick.arb"],
    ["INCLUDE /far/pick", "/far/pick.arb"],
    ['REPLACEMENTS R "<<side>>" W "left"\nINCLUDE <<side>>/pick # why', "left/pick.arb"],
    ["INCLUDE \"{{ return 'right' }}/pick\"", "right/pick.arb"],
    ['<<batchercomment>>INCLUDE "missing" R "x" W "#"\nINCLUDE pick', "pick.arb"],
    ["INCLUDE_TEMPLATE walls", "/lib/flow/walls.arb"],
    ["INCLUDE_FROM deep/walls", "/lib/flow/deep/walls.arb"],
    ["INCLUDE_TEMPLATE inner", "/lib/heat/inner.arb"],
    ["INCLUDE_ROOT heat\nINCLUDE walls", "/lib/heat/walls.arb"],
    ["INCLUDE_ARB templates/heat/walls", "/lib/heat/walls.arb"],
  ])("%j", (text, found) => {
    const { values, warnings } = read(text, options);
    expect([values["<a>"], warnings]).toEqual([found, []]);
  });

  test("a quoted name is not replaced", () => {
    expect(read('REPLACEMENTS R "gain" W "pick"\nINCLUDE "gain"', options).values["<a>"]).toBe("2");
  });

  test("the user's template library comes first", () => {
    const both = { files, templateRoots: ["/mine", "/lib"] };
    expect(["walls", "inner"].map((word) => read(`INCLUDE_TEMPLATE ${word}`, both).values["<a>"])).toEqual([
      "/mine/walls.arb",
      "/lib/heat/inner.arb",
    ]);
  });

  test.each([
    ["INCLUDE left\nINCLUDE right/nested", "left/only.arb"],
    ["INCLUDE_TEMPLATE flow\nINCLUDE inner", "/lib/flow/deep/inner.arb"],
    ["INCLUDE inner", "/lib/heat/inner.arb"],
  ])("%j falls back, with a warning", (text, found) => {
    const { values, warningCodes } = read(text, options);
    expect([values["<a>"], warningCodes]).toEqual([found, ["input/include-fall-back"]]);
  });

  test.each([
    ["INCLUDE_TEMPLATE al_constants", "input/missing-include", /did you mean real_constants/],
    ["INCLUDE pick/", "input/missing-include", /check the name/],
    ["INCLUDE_TEMPLATE volume_of_fluid", "input/template-not-shipped", /--templates/],
    ["INCLUDE turbulence/wilcox88", "input/template-not-shipped", /--templates/],
    ["INCLUDE kinetics.rxn", "input/reaction-file", /convert/],
    ["INCLUDE_LOCL pick", "input/unknown-keyword", /INCLUDE_LOCAL/],
    ["INCLUDE case", "input/include-depth", /itself/],
  ])("%s is refused", (text, code, help) => {
    expect(errorsOf(text, options)).toMatchObject([{ code, help: expect.stringMatching(help) }]);
  });

  test.each(["INCLUDE_LOCAL", "INCLUDE pick junk"])("%s is refused", (text) => {
    expect(errorsOf(text, options)).toMatchObject([{ code: "input/syntax" }]);
  });
});

test("actions and Perl after the name belong to the included file", () => {
  const { values } = read(
    `REPLACEMENTS R "<<n>>" W "1"
     INCLUDE "gain" R "<<k>>" W "5" &
       R "<a>" W "<given>"
     INCLUDE "gain" {{ string_set('<<k>>', '6', '<a>', '<from Perl>') }}
     INCLUDE "gain"`,
    options,
  );
  expect(values).toEqual({ "<given>": "5", "<from Perl>": "6", "<a>": "2" });
});

describe("the files named by the caller", () => {
  const readAll = (sources, contents) =>
    readModel(sources, { fileSystem: memoryFiles(contents), workingDirectory: "/case" });

  test("share only global strings, and END stops them all", () => {
    const model = readAll([], {
      "b.arb": 'REPLACEMENTS D "<<local>>" W "0"\nCONSTANT <a> "<<global>><<local>>"\nINCLUDE sub/stop',
      "a.arb": 'GLOBAL_REPLACEMENTS R "<<global>>" W "1"\nREPLACEMENTS R "<<local>>" W "2"',
      "c.arb": "not read",
      "d.in": "not read",
      "sub/stop.arb": "END",
    });
    expect(model.variables[0].value.source.text).toBe("10");
    expect(model.files.at(-1)).toEqual({ path: "/case/sub/stop.arb", included: true });
  });

  test("are the *.in files if there are no others", () => {
    const model = readAll([], { "equations.in": "CONSTANT <b> 1", "constants.in": "CONSTANT <a> 1" });
    expect(model.variables.map(({ name }) => name)).toEqual(["<a>", "<b>"]);
  });

  test("must exist", () => {
    expect(() => readAll([], { "notes.txt": "" })).toThrow(/no \*\.arb/);
    expect(() => readAll(["cse.arb"], { "case.arb": "" })).toThrow(/did you mean case.arb/);
  });
});

describe("the unwrapped copy", () => {
  test("means the same with no other file", () => {
    const { model } = read(
      `INFO_TITLE+ "once" # kept
       GLUE_FACES <axis> reflect=1
       INCLUDE "gain" R "<<k>>" W "5"
       IF {{ return string_test('<<batcher>>',
          '0') }}
         VARIABLE <a> "<a>+<w[l=<<i>>]>* &
           f[<<reflect=<<i>>>>](1)"
       ELSE
         CONSTANT <dead> 1
       END_IF
       SKIP
       prose {{ &
       END_SKIP
       {{ return vector_expand('CONSTANT <w[l=$l]> $l') }}
       END
       CONSTANT <after> 1`,
      options,
    );
    expect(meaning(read(model.unwrapped).model)).toEqual(meaning(model));
    expect(model.unwrapped).toContain("# kept");
  });

  test("of a failed reading holds what had been read", () => {
    let copy = "";
    errorsOf('CONSTANT <a> <<batcher>>\nINCLUDE "missing"\nCONSTANT <b> 1', { onUnwrapped: (text) => (copy = text) });
    expect(read(copy).values).toEqual({ "<a>": 0 });
  });
});
