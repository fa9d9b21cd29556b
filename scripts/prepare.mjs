// npm runs this when it installs the project from a git URL, and then packs only the bundled command.
// Under pnpm, in a checkout, there is nothing to do: `npm run build` builds.
import { execFileSync } from "node:child_process";
import { pnpm } from "./pnpm.mjs";

if (!process.env.npm_config_user_agent?.startsWith("pnpm")) {
  // CI=true lets pnpm replace the node_modules that npm has just made, without asking.
  pnpm(["install", "--frozen-lockfile", "--ignore-scripts"], { CI: "true" });
  execFileSync(process.execPath, ["scripts/bundle.mjs"], { stdio: "inherit" });
}
