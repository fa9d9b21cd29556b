export { collectGarbage } from "./collect-garbage.js";
export { guardExit } from "./guard-exit.js";
