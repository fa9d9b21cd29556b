import { readFileSync } from "node:fs";

/** Of this package; or in the command's bundle, of the command. */
export function programVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  return manifest.version;
}
