import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

/** Whether a fresh process that runs `work` has had a full collection by its exit. */
function collectsAfter(work) {
  const contents = `
    import { collectGarbage, guardExit } from "../src/index.ts";
    const witness = new WeakRef({});
    process.on("exit", () => console.log(witness.deref() === undefined));
    ${work}`;
  const resolveDir = fileURLToPath(new URL(".", import.meta.url));
  const [{ text }] = buildSync({ stdin: { contents, resolveDir }, bundle: true, write: false }).outputFiles;
  return JSON.parse(execFileSync(process.execPath, { input: text, encoding: "utf8", timeout: 60_000 }));
}

const fourMegabytes = "globalThis.kept = new Float64Array(2 ** 19);";

test("arrays that outweigh a small heap are followed by a collection", () => {
  expect(collectsAfter(fourMegabytes)).toBe(false);
  expect(collectsAfter(`guardExit(); ${fourMegabytes}`)).toBe(true);
});

test("later work is guarded again", () => {
  expect(collectsAfter(`guardExit(); setTimeout(() => { guardExit(); ${fourMegabytes} }, 20);`)).toBe(true);
});

test("work that makes few arrays pays for no collection", () => {
  expect(collectsAfter("guardExit();")).toBe(false);
});

test("a collection can be asked for without a flag", () => {
  expect(collectsAfter("setImmediate(collectGarbage);")).toBe(true);
});
