// Loads the bundled command from the bytecode that the build saved, which shortens every start.
// Another version of Node rejects the bytecode, and compiles the source as usual.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const sourcePath = join(__dirname, "../dist/arbalest.cjs");
const bytecodePath = join(__dirname, "../dist/arbalest.bytecode");
let loaded;

function loadBundle() {
  if (loaded) return loaded;
  if (!existsSync(sourcePath)) {
    console.error("arbalest has not been built yet: run `npm run build`");
    process.exit(1);
  }
  const cachedData = existsSync(bytecodePath) ? readFileSync(bytecodePath) : undefined;
  const script = new Script(readFileSync(sourcePath, "latin1"), { filename: sourcePath, cachedData });
  const bundle = {};
  script.runInThisContext()(bundle, require, require("node:url").pathToFileURL(join(__dirname, "task.mjs")).href);
  loaded = { ...bundle.exports, script, bytecodePath };
  return loaded;
}

module.exports = { loadBundle };
