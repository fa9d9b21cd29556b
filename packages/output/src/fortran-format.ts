/** A Fortran edit descriptor for reals, such as `g15.8`. */
export interface FortranFormat {
  readonly letter: "g" | "e" | "es" | "en" | "d" | "f";
  readonly width: number;
  readonly digits: number;
}

/**
 * Undefined if the text is no such descriptor. A scale factor or an exponent width is accepted, and changes no
 * digit.
 */
export function parseFortranFormat(text: string): FortranFormat | undefined {
  const match = /^\(?\s*(?:-?\d+p,?)?(g|es|en|e|d|f)(\d+)(?:\.(\d+))?(?:e\d+)?\s*\)?$/.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  const digits = match[3] === undefined ? 17 : Math.min(Number(match[3]), 40);
  return { letter: match[1] as FortranFormat["letter"], width: Math.min(Number(match[2]), 100), digits };
}

/**
 * A number as Fortran lays it out, but always fit to be read back: a field that is too narrow widens, an exponent keeps
 * its E, and `f` keeps at least as many significant digits as it has decimals. Sizes to 1e-99 are 0, from
 * 1e99 infinite.
 */
export function formatNumber(value: number, format: FortranFormat): string {
  const size = Math.abs(value);
  if (!(size < 1e99)) return String(Number.isNaN(value) ? value : value * Infinity).padStart(format.width);
  const sign = value < -1e-99 ? "-" : "";
  return (sign + formatSize(size <= 1e-99 ? 0 : size, format)).padStart(format.width);
}

function formatSize(size: number, { letter, digits }: FortranFormat): string {
  if (letter === "es" || letter === "en") {
    const [mantissa, exponent] = size.toExponential(digits).split("e");
    return mantissa + exponentText(Number(exponent));
  }
  const significant = Math.max(digits, 1);
  const [mantissa, exponentPart] = size.toExponential(significant - 1).split("e");
  // After rounding, size = 0.ddd · 10^exponent.
  const exponent = size === 0 ? 0 : Number(exponentPart) + 1;
  if (letter === "f" && exponent >= 0 && exponent <= 21) return size.toFixed(digits);
  if (letter === "g" && exponent >= 0 && exponent <= Math.min(significant, 21)) {
    const decimals = significant - (size === 0 ? 1 : exponent);
    return `${size.toFixed(decimals)}${decimals === 0 ? "." : ""}    `;
  }
  return `0.${mantissa.replace(".", "")}${exponentText(exponent)}`;
}

function exponentText(exponent: number): string {
  return `E${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}
