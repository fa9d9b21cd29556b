import { hostname } from "node:os";
import { relative, resolve } from "node:path";
import type { Model } from "@arbalest/input";

/** `KEY = text` for what is known of the input and the run. */
export function runInfo({ info, files }: Model, workingDirectory: string, version?: string): string[] {
  const named = files.filter((file) => !file.included).map((file) => resolve(workingDirectory, file.path));
  const entries = {
    TITLE: info.title,
    AUTHOR: info.author,
    DATE: info.date,
    VERSION: info.version,
    DESCRIPTION: info.description,
    FILENAME: named.map((path) => relative(workingDirectory, path)).join(", "),
    ABSFILENAME: named.join(", "),
    RUNDATE: new Date().toISOString(),
    RUNVERSION: version ? `Arbalest ${version}` : "Arbalest",
    RUNHOST: hostname(),
  };
  return Object.entries(entries).flatMap(([key, text]) => (text ? [`${key} = ${text.replace(/[\r\n]+/g, " ")}`] : []));
}

/** The comments that open a text file of results. */
export function commentLines(title: string, info: readonly string[]): string {
  return [`Arbalest: ${title}`, ...info].map((line) => `# ${line}\n`).join("");
}
