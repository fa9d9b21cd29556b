import type { Kernels } from "../kernels.js";
import { eliminationKernels } from "./elimination-kernels.js";
import { assembleModule, defineFunction, maximumPages } from "./emitter.js";
import { type Precision, realInstructions } from "./instructions.js";
import { storageKernels } from "./storage-kernels.js";
import { substitutionKernels } from "./substitution-kernels.js";
import { transferKernels } from "./transfer-kernels.js";

const modules = new Map<string, WebAssembly.Module>();

/** The compiled kernels. With `preferFused` they use fused multiply-add, if the engine can be made to offer it. */
export function kernelModule(precision: Precision, preferFused: boolean): WebAssembly.Module {
  const key = `${precision} ${preferFused}`;
  let module = modules.get(key);
  if (!module) {
    module = preferFused ? withRelaxedSimd(() => compile(precision, multiplyAddWorks())) : compile(precision, false);
    modules.set(key, module);
  }
  return module;
}

export function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
}

export function createMemory(pages: number): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: pages, maximum: maximumPages, shared: true });
}

function compile(precision: Precision, fused: boolean): WebAssembly.Module {
  const real = realInstructions(precision, fused);
  const double = realInstructions("double", fused);
  const functions = [
    ...eliminationKernels(real),
    ...transferKernels(real),
    ...storageKernels(real),
    ...substitutionKernels(real, double),
  ];
  return new WebAssembly.Module(assembleModule(functions));
}

/** A module whose function `probe` gives 7 − 2 × 3 by a fused instruction. */
function probeModule(): Uint8Array<ArrayBuffer> {
  const { vector } = realInstructions("double", true);
  const [seven, two, three] = [7, 2, 3].map((value) => vector.constant([value, value]));
  const emit = () => vector.lane(vector.subtractProduct(seven, two, three), 0);
  return assembleModule([defineFunction("probe", [], emit, "f64")]);
}

/** Drafts of relaxed SIMD took the operands in another order, so being valid is not enough. */
function multiplyAddWorks(): boolean {
  const bytes = probeModule();
  if (!WebAssembly.validate(bytes)) return false;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory: createMemory(1) } });
  return (exports.probe as () => number)() === 1;
}

/**
 * Node 20 has relaxed SIMD behind a flag. A module keeps the features that it was compiled with, so the flag is put
 * back at once: while it is changed, V8 rejects its caches of compiled JavaScript.
 */
function withRelaxedSimd<Result>(action: () => Result): Result {
  const isNode20 = globalThis.process?.versions?.node?.startsWith("20.");
  if (!isNode20 || WebAssembly.validate(probeModule())) return action();
  const v8 = process.getBuiltinModule("node:v8");
  v8.setFlagsFromString("--experimental-wasm-relaxed-simd");
  try {
    return action();
  } finally {
    v8.setFlagsFromString("--no-experimental-wasm-relaxed-simd");
  }
}
