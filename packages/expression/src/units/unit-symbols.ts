import { Dimension } from "./dimension.js";

type Exponents = Parameters<typeof Dimension.of>[0];

/** Symbols that take a prefix. Only dimensions are kept, so `g` and `kg`, or `Pa` and `bar`, are alike. */
const PREFIXED: Record<string, Exponents> = {
  "g t Da": { kg: 1 },
  m: { m: 1 },
  s: { s: 1 },
  K: { K: 1 },
  mol: { mol: 1 },
  A: { A: 1 },
  "cd lm": { cd: 1 },
  "rad sr": {},
  "Hz Bq": { s: -1 },
  "L l": { m: 3 },
  M: { mol: 1, m: -3 },
  N: { kg: 1, m: 1, s: -2 },
  "Pa bar": { kg: 1, m: -1, s: -2 },
  "J eV cal Wh": { kg: 1, m: 2, s: -2 },
  W: { kg: 1, m: 2, s: -3 },
  P: { kg: 1, m: -1, s: -1 },
  St: { m: 2, s: -1 },
  C: { A: 1, s: 1 },
  V: { kg: 1, m: 2, s: -3, A: -1 },
  F: { kg: -1, m: -2, s: 4, A: 2 },
  "ohm Ohm \u03a9 \u2126": { kg: 1, m: 2, s: -3, A: -2 },
  S: { kg: -1, m: -2, s: 3, A: 2 },
  Wb: { kg: 1, m: 2, s: -2, A: -1 },
  T: { kg: 1, s: -2, A: -1 },
  H: { kg: 1, m: 2, s: -2, A: -2 },
  lx: { cd: 1, m: -2 },
  "Gy Sv": { m: 2, s: -2 },
  kat: { mol: 1, s: -1 },
};

const UNPREFIXED: Record<string, Exponents> = {
  "min h hr d day yr year": { s: 1 },
  "degC °C": { K: 1 },
  "deg ° % ppm": {},
  "atm psi": { kg: 1, m: -1, s: -2 },
};

const PREFIXES = "da Q R Y Z E P T G M k h d c m u \u00b5 \u03bc n p f a z y r q".split(" ");

function findIn(table: Record<string, Exponents>, symbol: string): Exponents | undefined {
  return Object.entries(table).find(([symbols]) => symbols.split(" ").includes(symbol))?.[1];
}

/** A whole symbol wins over a prefixed one: `min` is a minute and `Pa` a pascal. */
export function dimensionOfSymbol(symbol: string): Dimension | undefined {
  let exponents = findIn(UNPREFIXED, symbol) ?? findIn(PREFIXED, symbol);
  for (const prefix of PREFIXES) {
    if (symbol.startsWith(prefix)) exponents ??= findIn(PREFIXED, symbol.slice(prefix.length));
  }
  return exponents && Dimension.of(exponents);
}
