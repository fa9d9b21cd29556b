import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { root, scratchFolder } from "./command.js";

export const foldersIn = (parent) => readdirSync(join(root, parent)).map((name) => join(parent, name));
export const workspaces = [...foldersIn("packages"), ...foldersIn("apps")].filter((folder) =>
  existsSync(join(root, folder, "package.json")),
);

/** A scratch folder in which every package can be imported by name, as built. */
export function projectFolder() {
  const folder = scratchFolder();
  for (const workspace of workspaces) {
    const { name } = JSON.parse(readFileSync(join(root, workspace, "package.json"), "utf8"));
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, workspace), link, "junction");
  }
  return folder;
}
