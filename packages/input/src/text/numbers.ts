const numberPattern = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

/** Word processors and PDFs give a Unicode minus or a dash for `-`. */
export function withPlainMinus(text: string): string {
  return text.replace(/[\u2212\u2010-\u2013]/g, "-");
}

/** The value of a Fortran-style number (`21.`, `.5`, `1.D-4`); undefined for other text, or one that overflows. */
export function parseNumber(text: string): number | undefined {
  const plain = withPlainMinus(text.trim());
  if (!numberPattern.test(plain)) return undefined;
  const value = Number(plain.replace(/d/i, "e"));
  return Number.isFinite(value) ? value : undefined;
}

/** What to tell someone whose text was nearly a number. */
export function numberAdvice(text: string): string | undefined {
  const plain = withPlainMinus(text.trim());
  if (numberPattern.test(plain) && parseNumber(plain) === undefined) return `${text} is too large for double precision`;
  if (/^[+-]?[\d.]*\d,\d[\d,.]*([ed][+-]?\d+)?$/i.test(plain)) {
    return `${text} has a comma in it: write a decimal point, not a decimal comma, and no thousands separators`;
  }
  return undefined;
}
