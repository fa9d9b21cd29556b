import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const commandPath = fileURLToPath(new URL("../bin/arbalest.js", import.meta.url));

/** A scratch folder with these files, and ways to run the built command in it. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "arbalest-cli-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const path = (name) => join(cwd, name);
  const write = (name, text) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
  const run = (...args) =>
    spawnSync(process.execPath, [commandPath, ...args], {
      cwd,
      encoding: "utf8",
      timeout: 100_000,
      killSignal: "SIGKILL",
    });
  return {
    cwd,
    path,
    write,
    run,
    read: (name) => readFileSync(path(name), "utf8"),
    json: (...args) => JSON.parse(run(...args, "--json").stdout),
    start(...args) {
      const child = spawn(process.execPath, [commandPath, ...args], { cwd });
      onTestFinished(() => void child.kill("SIGKILL"));
      let screen = "";
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (data) => {
          screen += data;
        });
      }
      return {
        child,
        screen: () => screen,
        shows: (text) => expect.poll(() => screen, { timeout: 60_000 }).toContain(text),
        exited: new Promise((resolve) => child.on("close", resolve)),
      };
    },
  };
}
