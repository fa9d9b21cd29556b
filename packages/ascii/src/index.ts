export { type ByteSink, ByteWriter, collectBytes } from "./byte-writer.js";
export { NumberScanner } from "./number-scanner.js";
