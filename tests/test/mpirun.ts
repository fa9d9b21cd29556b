import { spawnSync } from "node:child_process";
import { commandPath } from "./command.js";

/** Everything stays on this machine, and a rank that waits gives way to the others. */
const localFlags = [
  ...["--quiet", "--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1"],
  ...["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"],
];
const nobody = 65534;

/** mpirun refuses root, so root's tests run as nobody, unless nobody cannot read the checkout or Node. */
function identity(): { flags: string[]; user: { uid?: number; gid?: number } } {
  if (process.getuid() !== 0) return { flags: [], user: {} };
  const user = { uid: nobody, gid: nobody };
  const canRun = spawnSync(process.execPath, [commandPath, "--version"], user).status === 0;
  return canRun ? { flags: [], user } : { flags: ["--allow-run-as-root"], user: {} };
}

/** Runs the built command under mpirun. `scratch` is opened to every user, and `cwd` lies within it. */
export function mpirun(ranks: number, args: string[], scratch: string, cwd = scratch) {
  return launch(["-np", `${ranks}`, process.execPath, commandPath, ...args], scratch, cwd);
}

export function launch(args: string[], scratch: string, cwd = scratch) {
  const { flags, user } = identity();
  spawnSync("chmod", ["-R", "a+rwX", scratch]);
  const env = { ...process.env, HOME: scratch, TMPDIR: scratch };
  const run = spawnSync("mpirun", [...flags, ...localFlags, ...args], {
    cwd,
    env,
    encoding: "utf8",
    timeout: 100_000,
    ...user,
  });
  if (run.error) throw run.error;
  return { status: run.status, stdout: run.stdout, stderr: run.stderr, screen: run.stdout + run.stderr };
}
