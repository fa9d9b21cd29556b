// Bundles the command from source into one script in apps/cli/dist, and saves its bytecode. That starts far sooner than
// hundreds of modules. A module that is imported on demand is still compiled and run only then.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildViewerAssets } from "../apps/viewer/scripts/build-assets.mjs";

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outdir = fromRoot("apps/cli/dist");

/** Worker threads find a task through the URL of its module, so each such module gets a number: see bin/task.mjs. */
const taskModules = readdirSync(fromRoot("packages"))
  .map((name) => fromRoot(`packages/${name}/src`))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((path) => path.endsWith(".ts") && readFileSync(path, "utf8").includes("import.meta.url,"));

const numberTaskModules = {
  name: "number-task-modules",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!taskModules.includes(path)) return undefined;
      const url = `moduleUrl + "?${taskModules.indexOf(path)}"`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url), loader: "ts" };
    });
  },
};

/** Few runs start another program, and loading the module for that takes as long as solving a small case. */
const deferChildProcess = {
  name: "defer-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, namespace }) =>
      namespace === "deferred" ? { path, external: true } : { path, namespace: "deferred" },
    );
    bundler.onLoad({ filter: /./, namespace: "deferred" }, ({ path }) => ({
      contents: ["spawn", "spawnSync", "execFile", "execFileSync"]
        .map((name) => `export const ${name} = (...args) => require("${path}").${name}(...args);`)
        .join("\n"),
    }));
  },
};

const entry = `
export const main = async (args) => (await import("./main.ts")).main(args);
export const taskModules = [${taskModules.map((path) => `() => import(${JSON.stringify(path)})`)}];`;

rmSync(outdir, { recursive: true, force: true });
const { outputFiles } = await build({
  stdin: { contents: entry, resolveDir: fromRoot("apps/cli/src") },
  outfile: join(outdir, "arbalest.cjs"),
  bundle: true,
  write: false,
  format: "cjs",
  platform: "node",
  target: "node20",
  conditions: ["arbalest-source"],
  external: ["koffi", "tsx"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "moduleUrl" },
  banner: { js: '(function (module, require, moduleUrl) {\n"use strict";' },
  footer: { js: "\n})" },
  legalComments: "eof",
  minifyWhitespace: true,
  // Top-level constants would otherwise be variables, which hot loops must load and check.
  minifySyntax: true,
  lineLimit: 200,
  plugins: [numberTaskModules, deferChildProcess],
  logLevel: "warning",
});
// Plain ASCII is read several times faster than UTF-8. esbuild leaves other characters only in regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
mkdirSync(outdir, { recursive: true });
writeFileSync(outputFiles[0].path, outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
await buildViewerAssets(outdir);

// The facade finds its templates one folder above its own code.
rmSync(fromRoot("apps/cli/templates"), { recursive: true, force: true });
cpSync(fromRoot("packages/arbalest/templates"), fromRoot("apps/cli/templates"), { recursive: true });

execFileSync(process.execPath, [fromRoot("apps/cli/scripts/save-bytecode.mjs")], {
  stdio: ["ignore", "ignore", "inherit"],
});
