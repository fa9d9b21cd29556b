import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const { packageManager } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

/** Runs the pinned pnpm through npx, so that nothing but npm need be installed. Exits if it fails. */
export function pnpm(args, env = {}) {
  // A global install would otherwise make npx, too, look for its packages globally.
  const { npm_config_global, npm_config_prefix, ...inherited } = process.env;
  const { status } = spawnSync("npx", ["-y", packageManager, ...args], {
    stdio: "inherit",
    shell: process.platform === "win32",
    env: { ...inherited, ...env },
  });
  if (status !== 0) process.exit(status ?? 1);
}
