import { ArbalestError, type Span } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";

/** Gives a place in the input to the problems that have none. Any other error is returned as it is. */
export function placeError(error: unknown, placeOf: (code: string) => Span | undefined): unknown {
  if (!(error instanceof ArbalestError)) return error;
  const problems = error.diagnostics.map((problem) => ({ ...problem, span: problem.span ?? placeOf(problem.code) }));
  const isChanged = problems.some(({ span }, k) => span !== error.diagnostics[k].span);
  return isChanged ? new ArbalestError(error.kind, problems) : error;
}

/** Kernels and the calculus know nothing of the input, so their faults are traced here to the option that asked too much. */
export function blameOption(error: unknown, { optionSpans, kernel, meshes }: Model): unknown {
  return placeError(error, (code) => {
    if (code === "calculus/not-axisymmetric") return optionSpans.get("axisymmetric");
    if (code === "kernel/accuracy-out-of-reach") return optionSpans.get("accuracy");
    if (!code.startsWith("kernel/")) return undefined;
    const options = Object.keys(kernel).map((key) => optionSpans.get(key.toLowerCase()));
    return options.find(Boolean) ?? (meshes.length === 2 ? meshes[1].span : undefined);
  });
}
