import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { inputError } from "@arbalest/diagnostics";
import { systemCode } from "./file-errors.js";

const LOCK_PREFIX = ".lock-";
const LOCK_NAME = /^\.lock-(\d+)-(\d*)-\d+-(.*)$/;
let locksTaken = 0;

/**
 * Claims a folder for this run, and returns what releases it.
 * Each run makes an empty file whose name identifies its process, and only then looks for others. So of two that start
 * together at least one sees the other, and a dead run's file can be deleted with no risk of deleting a live one's.
 */
export function lockFolder(folder: string, shownAs: string): () => void {
  const host = encodeURIComponent(hostname());
  const own = `${LOCK_PREFIX}${process.pid}-${processStatus(process.pid)?.started ?? ""}-${locksTaken++}-${host}`;
  const release = () => fs.rmSync(join(folder, own), { force: true });
  fs.writeFileSync(join(folder, own), "");
  for (const name of fs.readdirSync(folder)) {
    const match = name === own ? null : LOCK_NAME.exec(name);
    if (!match) continue;
    const [, pid, started, itsHost] = match;
    if (itsHost === host && !isRunning(Number(pid), started)) {
      fs.rmSync(join(folder, name), { force: true });
      continue;
    }
    release();
    throw inputError({
      code: "output/busy",
      message: `another run is writing to ${shownAs} (process ${pid} on ${itsHost})`,
      help: "wait for it to end, or choose another folder with --output",
      notes: itsHost === host ? [] : [`if that run has ended, delete ${join(shownAs, name)}`],
    });
  }
  return release;
}

function isRunning(pid: number, started: string): boolean {
  const status = processStatus(pid);
  // Process numbers are used again, so where the system tells it, the time of starting must agree too.
  if (status) return !status.ended && (started === "" || status.started === started);
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/** From Linux's /proc; undefined elsewhere, and for a process that is gone. */
function processStatus(pid: number): { ended: boolean; started: string } | undefined {
  try {
    const text = fs.readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return { ended: fields[0] === "Z" || fields[0] === "X", started: fields[19] };
  } catch {
    return undefined;
  }
}
