import { inputError } from "@arbalest/diagnostics";
import type { Model } from "@arbalest/input";
import { type FortranFormat, parseFortranFormat } from "@arbalest/output";

type FormatOption = "outputStpFormat" | "outputStatFormat" | "outputMshFormat" | "outputTxtFormat";

export function numberFormat(model: Model, option: FormatOption): FortranFormat {
  const format = parseFortranFormat(model.general[option]);
  if (format) return format;
  throw inputError({
    code: "output/number-format",
    span: model.optionSpans.get(option.toLowerCase()),
    message: `${option.toLowerCase()}=${model.general[option]} is not a format for real numbers`,
    help: "write it as in g15.8: one of g, e, es, d or f, the width, a point, and the number of digits",
  });
}

/** The significant digits of field files; undefined, for exact values, unless the input gives a format. */
export function fieldDigits(model: Model): number | undefined {
  if (!model.optionSpans.has("outputmshformat")) return undefined;
  const { letter, digits } = numberFormat(model, "outputMshFormat");
  return letter === "es" || letter === "en" ? digits + 1 : Math.max(digits, 1);
}
