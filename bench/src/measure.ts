import { rmSync } from "node:fs";
import { join } from "node:path";
import { boxMean } from "./box-mean.js";
import { prepareBox } from "./openfoam/box.js";
import { prepareCylinder } from "./openfoam/cylinder.js";
import type { PeerCase, PeerResult } from "./openfoam/foam-case.js";
import { fromRoot, isInstalled, runProgram } from "./programs.js";
import type { Peer, Workload } from "./workloads.js";

/** One run of the command, from its start to its exit. */
export interface Run {
  readonly threads: number;
  readonly seconds: number;
  readonly megabytes: number;
  readonly phases: Readonly<Record<string, number>>;
  readonly value: number;
}

export interface Result {
  readonly workload: Workload;
  /** The last one has the most threads, and is held against the targets. */
  readonly runs: readonly Run[];
  readonly peer?: PeerResult;
}

interface CommandReport {
  readonly outputs: Record<string, number>;
  readonly seconds: Record<string, number>;
  readonly peakBytes: number;
}

export function runCommand(workload: Workload, folder: string, threads: number): Run {
  rmSync(join(folder, "output"), { recursive: true, force: true });
  const args = [fromRoot("apps/cli/bin/arbalest.js"), "run", "case.arb", "--json", "--threads", `${threads}`];
  const { output, seconds } = runProgram(process.execPath, args, folder);
  const report: CommandReport = JSON.parse(output);
  const value = report.outputs[workload.answer.output];
  return { threads, seconds, megabytes: report.peakBytes / 1e6, phases: report.seconds, value };
}

export function isRight({ answer }: Workload, { value }: Pick<Run, "value">): boolean {
  return Math.abs(value - answer.value) <= answer.tolerance * Math.abs(answer.value);
}

/** Sets each peer up once in a benchmark run. */
export class Peers {
  readonly hasOpenFoam = ["laplacianFoam", "simpleFoam"].every(isInstalled);
  private readonly cases = new Map<string, PeerCase | undefined>();

  run(peer: Peer): PeerResult | undefined {
    const key = JSON.stringify(peer);
    if (!this.cases.has(key)) this.cases.set(key, this.prepare(peer));
    const result = this.cases.get(key)?.run();
    if (result && peer.kind === "box" && !(Math.abs(Number(result.value) / boxMean(peer.side, 3) - 1) < 1e-6)) {
      throw new Error(`OpenFOAM's mean on box-${peer.side} is wrong: ${result.value}`);
    }
    return result;
  }

  remove(): void {
    for (const each of this.cases.values()) each?.remove();
  }

  private prepare(peer: Peer): PeerCase | undefined {
    if (peer.kind === "node") {
      return { run: () => runProgram(process.execPath, ["-e", "0"], fromRoot("bench")), remove() {} };
    }
    if (!this.hasOpenFoam) return undefined;
    return peer.kind === "cylinder" ? prepareCylinder(peer.scale) : prepareBox(peer.side);
  }
}
