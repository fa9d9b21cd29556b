import { ArbalestError } from "@arbalest/diagnostics";
import { tensorFunctions } from "@arbalest/expression";
import fc from "fast-check";
import { expect, test } from "vitest";
import { coreOperators } from "../src/operators/core-operators.js";
import { relativeRegions } from "../src/operators/relative-regions.js";
import { load } from "./harness.js";

const operators = coreOperators();
const ordinary = fc.constantFrom("2", "<s>", "<c>", "<f>", "<n>");
const awkward = fc.constantFrom(
  ..."0 -1 <u[l=:]> <u[l=3]> <T[l=:,:]> <facenorm[l=:]> <random> <separation>".split(" "),
  ..."<facetoicellr[l=1]> <cellkernel[l=:]> <facedivop> <domain> <west> <allnodes> <constructor>".split(" "),
);
const leaves = fc.oneof({ arbitrary: ordinary, weight: 3 }, awkward);
const regions = fc.constantFrom(...Object.keys(relativeRegions), "<cellkernelregion[l=1]>", "<separationcentre2>");

const { expression } = fc.letrec((tie) => {
  const argument = fc.oneof({ arbitrary: tie("expression"), weight: 6 }, regions, fc.constant(""));
  const args = fc.oneof(fc.tuple(tie("expression")), fc.array(argument, { minLength: 1, maxLength: 3 }));
  const call = (name) => {
    const known = (operators.get(name)?.options ?? []).filter((option) => typeof option === "string");
    const option = fc.constantFrom(...known, "l=1", "l=5", "maxseparation=1", "sepcentre", "noderivative", "reflect=1");
    return fc
      .tuple(fc.array(option, { maxLength: 2 }), args)
      .map(([options, given]) => `${name}[${options}](${given})`);
  };
  return {
    expression: fc.oneof(
      { maxDepth: 2, depthIdentifier: "expression" },
      leaves,
      fc.tuple(tie("expression"), fc.constantFrom(..."+*/^"), tie("expression")).map((parts) => parts.join("")),
      fc.oneof(...[...tensorFunctions.keys(), "diff", "contextmax", "constructor"].map(call)),
      { arbitrary: fc.oneof(...[...operators.keys()].map(call)), weight: 4 },
    ),
  };
});

test("any call is evaluated or refused, and never crashes", { timeout: 600_000 }, async () => {
  let evaluated = 0;
  const centrings = fc.constantFrom("CELL", "FACE", "NODE", "NONE");
  const property = fc.asyncProperty(centrings, expression, async (centring, text) => {
    const input = `GRID "rectangle(2,2)"
      GLUE_FACES <east> reflect=1
      CONSTANT <s> [s] 0.5
      CELL_UNKNOWN <c> "0.3"
      FACE_CONSTANT <f> "<facex[l=1]>"
      NODE_LOCAL <n> "<nodex[l=2]>"
      CELL_UNKNOWN <u[l=:]> "<cellx[l=:]>"
      CONSTANT <T[l=1,2]> 3
      ${centring}_OUTPUT <o> "${text}"`;
    try {
      (await load(input)).lowered.checkUnits();
      evaluated++;
    } catch (error) {
      if (!(error instanceof ArbalestError)) throw error;
    }
  });
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 400), endOnFailure: true });
  expect(evaluated).toBeGreaterThan(40);
});
