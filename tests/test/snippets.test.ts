// Runs every snippet in the README files and the manual. The word after the fence says how:
//   js            an ES module that must exit with 0
//   arb           a whole input file that must solve; "arb fragment" need only be read, "arb error" must be refused
//   sh            lines that start with `arbalest` are run in turn, beside the page's last whole input as case.arb
//                 (but not --follow or --watch, which never end, and have tests of their own)
//   text, others  output or set-up steps that cannot run here
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readModelFiles } from "@arbalest/input/node";
import { describe, expect, test } from "vitest";
import { arbalest, commandPath, root, runProgram, scratchFolder } from "./command.js";
import { foldersIn, projectFolder, workspaces } from "./workspaces.js";

const pages = [
  "README.md",
  ...foldersIn("docs").filter((path) => path.endsWith(".md")),
  ...workspaces.map((folder) => join(folder, "README.md")),
];

function snippetsOf(page) {
  const text = readFileSync(join(root, page), "utf8");
  return [...text.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map((match) => ({
    kind: match[1].trim(),
    code: match[2],
    line: text.slice(0, match.index).split("\n").length,
  }));
}

function runInput(code) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "case.arb"), code);
  return arbalest(["case.arb"], folder);
}

const checks = {
  js({ code }) {
    const folder = projectFolder();
    writeFileSync(join(folder, "snippet.mjs"), code);
    const { status, stderr } = runProgram(process.execPath, ["snippet.mjs"], { cwd: folder });
    expect(status, stderr).toBe(0);
  },
  arb({ code }) {
    const { status, screen } = runInput(code);
    expect(status, screen).toBe(0);
  },
  "arb error"({ code }) {
    const { status, screen } = runInput(code);
    expect([1, 2], screen).toContain(status);
  },
  "arb fragment"({ code }) {
    const templateRoots = [join(root, "packages/arbalest/templates")];
    expect(() => readModelFiles([{ name: "fragment.arb", text: code }], { templateRoots })).not.toThrow();
  },
  sh({ code }, earlier) {
    const folder = scratchFolder();
    const input = earlier.findLast(({ kind }) => kind === "arb");
    if (input && !/^arbalest init/m.test(code)) writeFileSync(join(folder, "case.arb"), input.code);
    const lines = code.split("\n").filter((line) => line.startsWith("arbalest ") && !/--(follow|watch)/.test(line));
    const script = ["set -e", 'arbalest() { "$NODE" "$COMMAND" "$@"; }', ...lines].join("\n");
    const env = { ...process.env, NODE: process.execPath, COMMAND: commandPath };
    const { status, stdout, stderr } = runProgram("sh", ["-c", script], { cwd: folder, env });
    expect(status, stdout + stderr).toBe(0);
  },
};

describe.for(pages)("%s", (page) => {
  test("exists, and its links lead somewhere", () => {
    const text = readFileSync(join(root, page), "utf8")
      .replace(/^```[\s\S]*?^```$/gm, "")
      .replace(/`[^`\n]*`/g, "");
    const targets = [...text.matchAll(/\]\(([^)#:]+)(#[^)]*)?\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });

  const snippets = existsSync(join(root, page)) ? snippetsOf(page) : [];
  for (const [k, snippet] of snippets.entries()) {
    const runnable = snippet.kind === "sh" ? /^arbalest /m.test(snippet.code) : snippet.kind in checks;
    if (runnable)
      test(`${snippet.kind} at line ${snippet.line}`, () => checks[snippet.kind](snippet, snippets.slice(0, k)));
  }
});
