// Loads the bundled command from the bytecode that the build saved, which shortens every start.
// Another version of Node rejects the bytecode, and compiles the source as usual.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const sourcePath = join(__dirname, "../dist/arbalest.cjs");
const bytecodePath = join(__dirname, "../dist/arbalest.bytecode");
let loaded;

/**
 * Node 20's engine has only its slow optimiser, which takes a third of a short run's processor time. With these limits
 * it takes much less, and long runs lose a few percent at most. Bytecode is valid only under the flags it was saved with.
 */
function shortenOptimisation() {
  if (!process.versions.v8.startsWith("11.")) return;
  require("node:v8").setFlagsFromString(
    "--max-inlined-bytecode-size=200 --max-inlined-bytecode-size-cumulative=400 --no-turbo-loop-peeling",
  );
}

function loadBundle() {
  if (loaded) return loaded;
  if (!existsSync(sourcePath)) {
    console.error("arbalest has not been built yet: run `npm run build`");
    process.exit(1);
  }
  shortenOptimisation();
  const cachedData = existsSync(bytecodePath) ? readFileSync(bytecodePath) : undefined;
  const script = new Script(readFileSync(sourcePath, "latin1"), { filename: sourcePath, cachedData });
  const bundle = {};
  script.runInThisContext()(bundle, require, require("node:url").pathToFileURL(join(__dirname, "task.mjs")).href);
  loaded = { ...bundle.exports, script, bytecodePath };
  return loaded;
}

module.exports = { loadBundle };
