import { collectBytes } from "@arbalest/ascii";
import { ArbalestError } from "@arbalest/diagnostics";
import { mshFacts, readMsh, writeMsh } from "@arbalest/msh";
import fc from "fast-check";
import { expect, test } from "vitest";
import { binarySquare41, bytesOf, DATA_BLOCK, SQUARE_22 } from "./samples.js";

const PERIODIC = "$Periodic\n1\n1 2 4\nAffine 1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1\n1\n30 4\n$EndPeriodic\n";
const SOUND_FILES = [
  bytesOf(SQUARE_22 + PERIODIC + DATA_BLOCK),
  collectBytes((sink) => writeMsh(sink, { version: "4.1", mesh: readMsh(bytesOf(SQUARE_22)) })),
  binarySquare41(8, true),
  binarySquare41(4, false),
];

/** Either the file is read, into arrays no larger than it could fill, or the refusal names a line of it. */
function expectResultOrDiagnostic(bytes) {
  try {
    const file = readMsh(bytes, "fuzz.msh");
    for (const block of file.data) expect(block.readRows().values.length).toBeLessThan(bytes.length);
    expect(file.elements.nodes.every((node) => node >= 0 && node < file.nodeTags.length)).toBe(true);
    expect(mshFacts(file).cellCount).toBeLessThan(bytes.length);
  } catch (error) {
    if (!(error instanceof ArbalestError)) throw error;
    expect(error.diagnostics[0].span).toMatchObject({ file: "fuzz.msh", line: expect.any(Number) });
  }
}

test("a file cut at any byte gives a result or a diagnostic", () => {
  for (const bytes of SOUND_FILES) {
    for (let length = 0; length < bytes.length; length++) expectResultOrDiagnostic(bytes.subarray(0, length));
  }
});

test("so does a file with bytes replaced, inserted or removed", () => {
  const words = [
    "",
    "0",
    "1",
    "4",
    "-1",
    "2147483647",
    "99999999999",
    "1e999",
    "nan",
    " ",
    "\n",
    "$",
    '"',
    "\xff\xff\xff\x7f",
  ];
  const insertion = fc.oneof(
    fc.constantFrom(...words).map((word) => Buffer.from(word, "latin1")),
    fc.uint8Array({ maxLength: 4 }),
  );
  const place = fc.noBias(fc.nat(1e6));
  const edit = fc.record({ place, insertion, removed: fc.option(fc.nat(6), { freq: 2 }) });
  const property = fc.property(
    fc.constantFrom(...SOUND_FILES),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (sound, edits) => {
      let bytes = sound;
      for (const { place, insertion, removed } of edits) {
        const at = place % bytes.length;
        bytes = Buffer.concat([bytes.subarray(0, at), insertion, bytes.subarray(at + (removed ?? insertion.length))]);
      }
      expectResultOrDiagnostic(bytes);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 10_000 });
});
