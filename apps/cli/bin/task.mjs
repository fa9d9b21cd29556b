// What `import.meta.url` names in the bundle. A worker thread imports it, with a module's number as the query, to load
// that module's tasks.
import { createRequire } from "node:module";

const { loadBundle } = createRequire(import.meta.url)("./load-bundle.js");
await loadBundle().taskModules[Number(new URL(import.meta.url).search.slice(1))]();
