import type { PngOptions } from "@arbalest/viewer";
import { type Command, InvalidArgumentError, Option } from "commander";
import { finiteNumber, positiveInteger } from "./case-flags.js";

export interface ViewFlags extends PngOptions {
  readonly png?: string | true;
  readonly follow?: boolean;
  readonly port?: number;
}

export function addViewFlags(command: Command): Command {
  const picture = (flags: string, description: string) =>
    new Option(flags, description).implies({ png: true }).conflicts("follow");
  return command
    .argument("[results]", "an output folder, or one .msh file", "output")
    .option("--file <file>", "where to write (default: view.html or view.png beside the results)")
    .addOption(
      new Option("--follow", "serve the page on 127.0.0.1, and keep it up with a run").conflicts(["png", "file"]),
    )
    .addOption(
      new Option("--port <number>", "the port to serve on").argParser(positiveInteger).implies({ follow: true }),
    )
    .option("--png [file]", "draw one field, with no browser; each flag below implies this")
    .addOption(picture("--field <name>", "T, u for a magnitude, or 'u[l=2]' (default: the first unknown)"))
    .addOption(picture("--step <number>", "the time step (default: the last output)").argParser(finiteNumber))
    .addOption(picture("--range <low,high>", "the ends of the colour scale").argParser(numberPair))
    .addOption(picture("--colours <name>", "viridis, inferno, turbo or 'blue to red'"))
    .addOption(picture("--smooth", "blend the field from node to node"))
    .addOption(picture("--mesh-lines", "draw the edges of the cells"))
    .addOption(picture("--vectors <name>", "draw a vector as arrows"))
    .addOption(picture("--slice <plane>", "cut a 3D mesh open, as in z=0.5"))
    .addOption(picture("--title <text>", "the heading"))
    .addOption(picture("--width <pixels>", "the picture's width").argParser(positiveInteger))
    .addOption(picture("--height <pixels>", "the picture's height").argParser(positiveInteger));
}

function numberPair(text: string): number[] {
  const parts = text.split(",");
  if (parts.length !== 2) throw new InvalidArgumentError("Give two numbers, as in 0,1.");
  return parts.map(finiteNumber);
}
