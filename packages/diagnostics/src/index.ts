export { ArbalestError, inputError, runError } from "./arbalest-error.js";
export { closestName } from "./closest-name.js";
export { type Diagnostic, type Problem, type SourceText, type Span, sourceText, type Warn } from "./diagnostic.js";
export { PhaseClock } from "./phase-clock.js";
export { renderDiagnostic } from "./render-diagnostic.js";
