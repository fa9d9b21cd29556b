export { type ReadFile, readPolyMesh } from "./read-polymesh.js";
