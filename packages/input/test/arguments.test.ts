import { expect, test } from "vitest";
import { errorsOf, read, underlined } from "./helpers.js";

const files = {
  "gain.arb": 'PARAMETERS k offset=2 on=<here>\nCONSTANT <gain of <<on.name>>> "<<k>>;<<offset>>;<<on>>"',
  "swap.arb": 'PARAMETERS k offset\nINCLUDE "gain" k=<<offset>> offset=<<k>>',
  "plain.arb": "CONSTANT <a> 1",
  "folder/file.arb": "",
};

test.each([
  ["INCLUDE gain k=1", { "<gain of here>": "1;2;<here>" }],
  ['INCLUDE "gain" K = "1 + 2" offset=3*<a b> # why', { "<gain of here>": "1 + 2;3*<a b>;<here>" }],
  ["INCLUDE gain ON <a> <b c> k=1", { "<gain of a>": "1;2;<a>", "<gain of b c>": "1;2;<b c>" }],
  [
    'REPLACEMENTS R <<list>> "<a> <b>"\nINCLUDE gain k=1 on <<list>>',
    { "<gain of a>": "1;2;<a>", "<gain of b>": "1;2;<b>" },
  ],
  ["REPLACEMENTS R <<offset>> 9\nINCLUDE gain k=<<offset>>", { "<gain of here>": "9;2;<here>" }],
  ["INCLUDE swap k=1 offset=5", { "<gain of here>": "5;1;<here>" }],
  ['INCLUDE gain k=1 R "gain" W "loss"', { "<loss of here>": "1;2;<here>" }],
])("%j passes its arguments", (text, values) => {
  expect(read(text, { files }).values).toEqual(values);
});

test.each([
  ["INCLUDE gain", "input/missing-argument", "gain"],
  ["INCLUDE gain k=1 ofset=2", "input/unknown-argument", "ofset="],
  ["INCLUDE plain ON <a>", "input/unknown-argument", "<a>"],
  ["INCLUDE folder k=1", "input/unknown-argument", "folder"],
  ["INCLUDE gain k=1 k=2", "input/bad-argument", "k="],
  ["INCLUDE gain k=1 + 2", "input/syntax", "+"],
  ["INCLUDE gain k= offset=2", "input/syntax", "offset=2"],
  ["INCLUDE gain ON west k=1", "input/syntax", "west"],
])("%j is refused", (text, code, place) => {
  expect(errorsOf(text, { files }).map((error) => [error.code, underlined(error.span)])).toEqual([[code, place]]);
});
