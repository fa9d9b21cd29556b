let collector: (() => void) | undefined;

/** Runs a full collection now. Node needs no flag for it. */
export function collectGarbage(): void {
  collector ??= globalThis.gc ?? exposeCollector();
  collector?.();
}

function exposeCollector(): (() => void) | undefined {
  const v8 = process.getBuiltinModule("node:v8");
  v8.setFlagsFromString("--expose-gc");
  try {
    return process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc");
  } finally {
    v8.setFlagsFromString("--no-expose-gc");
  }
}
