import fs from "node:fs";
import { basename, join } from "node:path";
import { writeWholeText } from "./whole-files.js";

/** Makes `folder` hold a copy of each of these files and no others. One of them may be such a copy itself. */
export function keepInputCopies(folder: string, paths: readonly string[]): void {
  const copies = new Map<string, Uint8Array>();
  for (const path of paths) {
    if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
    const name = basename(path);
    copies.set(copies.has(name) ? `${copies.size + 1}-${name}` : name, fs.readFileSync(path));
  }
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of copies) writeWholeText(join(folder, name), bytes);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    if (entry.isFile() && !copies.has(entry.name)) fs.rmSync(join(folder, entry.name));
  }
}
