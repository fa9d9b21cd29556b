export type { LocalError } from "./error-estimate.js";
export type { SavedValues } from "./history.js";
export { type SavedTimeState, type StageStart, Stepper, type TimeState } from "./stepper.js";
export { timeLanguage, timelessLanguage } from "./time-language.js";
export type { TimeTerms, Transport } from "./time-terms.js";
