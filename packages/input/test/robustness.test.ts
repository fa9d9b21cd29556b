import { ArbalestError } from "@arbalest/diagnostics";
import { describe, expect, test } from "vitest";
import { errorsOf, meaning, read } from "./helpers.js";

const sample = `# A file with a little of everything.
MSH_FILE "mesh.msh" inputscale[l=1,2]=2,vtkoutput
GRID "line(4)"
GLUE_FACES <west> reflect=1
GENERAL_OPTIONS transientsimulation,outputstpformat='g23.15'
KERNEL_OPTIONS polynomialorder=1
TIME_OPTIONS dt=0.1,end=1
REPLACEMENTS R "<<k>>" W "3" D "<<off>>" W "#" &
  SUFFIX "<m[l=:]>" W "_2"
DEFAULT_CELL_OPTIONS output
CONSTANT <c> [1e-3*m] 2.5 stepoutput
CELL_UNKNOWN <u[l=<<i>>]> [m/s] "<<k>>*<<i>>" ON <allcells> magnitude=<c>
CELL_TRANSIENT <u[l=:,r=1]> "0" "<u[l=:]>"
REGION_LIST <west> <east>
FACE_REGION_CONSTANT <T> 1 2. ON <boundaries>
CELL_DERIVED_REGION <hot> "variable(<u[l=1]>)" ON <domain> newtstepmax=3
IF {{ return string_test('<<k>>', '3') && !arb_defined('<x>') }}
  OUTPUT <sum> "1+<sum>* &
    & <u[l=<<i>>,r=<<n>>]>" # comment
ELSE_IF <<off>>
  ERROR "no"
END_IF
BLOCK
  INCLUDE "sub/part" R "<a" W "<b" {{ string_set('<<k>>', '4') }}
END_BLOCK
SKIP
prose
END_SKIP
{{ return vector_expand('CONSTANT <m[l=$l]> $l') }}
PROBE <p> "<c>" AT 0 1 2 nearest
EXACT <u[l=:]> "vector(1,2,3)"
VARIABLE <T> CANCEL
`;
const files = { "sub/part.arb": 'CONSTANT <a> "<<k>>"\nVARIABLE <a> "(<a>)^2"' };

/** Mulberry32: whole numbers below a bound. */
function seededRandom(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) % bound;
  };
}

/** Gives the model, or undefined after a refusal that has a place. Any other exception fails the test. */
function modelOrRefusal(text) {
  try {
    return read(text, { files }).model;
  } catch (error) {
    if (!(error instanceof ArbalestError)) throw new Error(`crashed on:\n${text}`, { cause: error });
    for (const { code, span } of error.diagnostics) {
      if (code !== "input/not-text") expect(span?.line, `${code} in:\n${text}`).toBeGreaterThan(0);
    }
    return undefined;
  }
}

describe("damaged input gives a model or a diagnostic", () => {
  test("cut at every character", () => {
    const models = Array.from({ length: sample.length + 1 }, (_, end) => modelOrRefusal(sample.slice(0, end)));
    expect(models.at(-1).variables).toHaveLength(16);
    expect(models).toContain(undefined);
  });

  test("with seeded mutations; and a model's unwrapped copy means the same", () => {
    const random = seededRandom(1);
    const marks = [..."\"'<>[]&#,=:*\n\\“−", "{{", "}}", "<<", ">>", " ON ", "1e999", "__proto__", "constructor"];
    const words = sample.split(/\s+/);
    let accepted = 0;
    for (let round = 0; round < 1200; round++) {
      let text = sample;
      for (let edits = 1 + random(3); edits > 0; edits--) {
        const at = random(text.length);
        const inserted = ["", marks[random(marks.length)], words[random(words.length)]][random(3)];
        text = text.slice(0, at) + inserted + text.slice(at + random(2) * random(12));
      }
      const model = modelOrRefusal(text);
      if (!model || ++accepted % 4 > 0) continue;
      expect(meaning(read(model.unwrapped).model), text).toEqual(meaning(model));
    }
    expect(accepted).toBeGreaterThan(100);
  });

  test("with random bytes", () => {
    const random = seededRandom(2);
    const results = Array.from({ length: 200 }, () =>
      modelOrRefusal(Uint8Array.from({ length: 60 }, () => random(256))),
    );
    expect(results).toContain(undefined);
  });
});

const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join("\n");

describe("runaway input is refused", () => {
  test.each([
    [
      "strings that double",
      `${lines(40, (k) => `REPLACEMENTS R "<<${k + 1}>>" W "<<${k}>><<${k}>>"`)}\nINFO <<40>>`,
      "input/text-too-long",
    ],
    [
      "an expression that doubles",
      `OUTPUT <a> "1"\n${lines(40, () => 'VARIABLE <a> "<a>+<a>"')}`,
      "input/text-too-long",
    ],
    [
      "many index strings",
      `OUTPUT <a> "${lines(20, (k) => `<b[l=<<i${k}>>]>`).replaceAll("\n", "+")}"`,
      "input/too-many-copies",
    ],
  ])("%s", (_, text, code) => expect(errorsOf(text)[0].code).toBe(code));

  test("errors are capped", () => expect(errorsOf(lines(1000, (k) => `BAD${k}`))).toHaveLength(50));
});

// Any step that is quadratic in these counts takes minutes, and so runs into the time limit of the test runner.
describe("large input is read", () => {
  const count = 30_000;

  test("many variables and strings", () => {
    const text = lines(count, (k) => `REPLACEMENTS R "<<s${k}>>" W "${k}"\nCONSTANT <v${k}> <<s${k}>>`);
    expect(read(text).model.variables.at(-1).value.value).toBe(count - 1);
  });

  test("one variable redefined many times", () => {
    const text = `DEFAULT_OPTIONS output\nOUTPUT <a> "0"\n${lines(count, () => 'VARIABLE <a> "<a>+1" stepoutput')}`;
    expect(read(text).values["<a>"]).toBe(`0${"+1".repeat(count)}`);
  });

  test("one statement on many lines, inside many blocks", () => {
    const text = `${lines(count, () => "IF 1")}\nOUTPUT <a> "0&\n${lines(count, () => "+<<batcher>>& # c")}\n"\n${lines(count, () => "END_IF")}`;
    expect(read(text).values["<a>"]).toBe(`0${"+0".repeat(count)}`);
  });

  test("one replacement statement with many comment strings", () => {
    const text = `REPLACEMENTS &\n${lines(count, (k) => `R "<<s${k}>>" W "#" &`)}\nR "<<k>>" W "1"\nCONSTANT <a> <<k>> <<s7>> junk`;
    expect(read(text).values["<a>"]).toBe(1);
  });
});
