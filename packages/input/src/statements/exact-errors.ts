import type { Reading } from "../reader/reading.js";
import { MappedText } from "../text/mapped-text.js";
import type { ExactDraft, VariableDraft } from "./draft.js";
import { PastedText } from "./self-reference.js";
import { readStatement } from "./table.js";

/**
 * For each unknown `<u>` with an EXACT statement, defines the local `<u exact>` and the output `<u error>`, the greatest
 * difference between the two. The unknown starts from the exact solution, since a nonlinear problem may have others.
 */
export function defineExactErrors(reading: Reading): void {
  const { draft } = reading;
  const solved = [...draft.exact.values()].flatMap((exact) => {
    const unknown = draft.variables.get(exact.unknown.name);
    return unknown?.type === "unknown" ? [{ exact, unknown }] : [];
  });
  const differences = new Map<string, string[]>();
  for (const { exact, unknown } of solved) {
    const value = { kind: "expression", text: new PastedText([exact.source]), pick: exact.pick } as const;
    const local = withSuffix(unknown.name.name, "exact");
    unknown.value = value;
    if (!draft.variables.has(local)) {
      define(`${(unknown.centring ?? "none").toUpperCase()}_LOCAL ${local}`, exact, reading);
      (draft.variables.get(local) as VariableDraft).value = value;
    }
    const { baseName, name } = unknown.name;
    differences.set(baseName, [...(differences.get(baseName) ?? []), `abs(${name}-${local})`]);
  }
  for (const { exact, unknown } of solved) {
    const { baseName } = unknown.name;
    const output = withSuffix(baseName, "error");
    if (draft.variables.has(output)) continue;
    const { centring = "none" } = unknown;
    const everywhere =
      centring !== "cell" ? `<all${centring}s>` : draft.overlaps.length > 0 ? "<active cells>" : "<domain>";
    const named = unknown.region?.name;
    const region = named === undefined || named === "<allcells>" ? everywhere : named;
    const largest = `max(0,${differences.get(baseName)})`;
    const expression = centring === "none" ? largest : `${centring}max(${largest},0,${region})`;
    define(`NONE_OUTPUT ${output} "${expression}"`, exact, reading);
  }
}

function withSuffix(name: string, suffix: string): string {
  return name.replace(/(\[[lr]=[^\]]*\])?>$/, ` ${suffix}$1>`);
}

function define(lineText: string, { unknown: { span } }: ExactDraft, reading: Reading): void {
  reading.report.attempt(() => readStatement(MappedText.ofLine({ ...span, lineText }), reading));
}
