// Runs turbo tasks through pnpm, which turbo needs on its PATH, with telemetry off.
import { pnpm } from "./pnpm.mjs";

pnpm(["exec", "turbo", "run", ...process.argv.slice(2)], {
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
});
