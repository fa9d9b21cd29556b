import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { OutputFolder } from "@arbalest/results";
import { expect, test } from "vitest";
import { scratchFolder, thrownBy, withCode } from "./scratch.js";

test("a second run is refused until the first closes", () => {
  const workingDirectory = scratchFolder();
  const [first, second] = [1, 2].map(() => new OutputFolder("output", { workingDirectory }));
  first.lock();
  expect(thrownBy(() => second.lock())).toMatchObject(withCode("output/busy"));
  first.close();
  second.lock();
  second.close();
  expect(fs.readdirSync(workingDirectory)).toEqual([]);
});

test("a dead run's lock is cleared, but not one from another machine", () => {
  const workingDirectory = scratchFolder();
  const folder = new OutputFolder("output", { workingDirectory });
  const { pid } = spawnSync(process.execPath, ["-e", ""]);
  const lockOn = (host) => join(folder.path, `.lock-${pid}-1-0-${encodeURIComponent(host)}`);
  fs.mkdirSync(folder.path);
  fs.writeFileSync(lockOn(hostname()), "");
  folder.lock();
  expect(fs.existsSync(lockOn(hostname()))).toBe(false);
  fs.writeFileSync(lockOn("elsewhere"), "");
  folder.close();
  expect(thrownBy(() => folder.lock()).message).toContain("if that run has ended, delete");
});

test("the working folder cannot be the output folder", () => {
  const folder = new OutputFolder(".", { workingDirectory: scratchFolder() });
  expect(thrownBy(() => folder.lock())).toMatchObject(withCode("output/working-folder"));
});
