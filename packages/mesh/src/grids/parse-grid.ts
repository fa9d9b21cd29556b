import { closestName, inputError, type SourceText, type Span } from "@arbalest/diagnostics";

/** The arguments of a shape, in order, with their defaults. Counts of cells have none. */
const parameters = {
  line: { counts: ["nx"], defaults: { x0: 0, x1: 1, xgrading: 1 } },
  rectangle: { counts: ["nx", "ny"], defaults: { x0: 0, x1: 1, y0: 0, y1: 1, xgrading: 1, ygrading: 1 } },
  box: {
    counts: ["nx", "ny", "nz"],
    defaults: { x0: 0, x1: 1, y0: 0, y1: 1, z0: 0, z1: 1, xgrading: 1, ygrading: 1, zgrading: 1 },
  },
  annulus: { counts: ["nr", "ntheta"], defaults: { r0: 0.5, r1: 1, x: 0, y: 0 } },
  disk: { counts: ["n"], defaults: { r: 1, x: 0, y: 0 } },
};

export type GridShape = keyof typeof parameters;

/** The text of a GRID statement, taken apart. */
export interface GridDescription {
  readonly shape: GridShape;
  /** The numbers of cells, in the order in which the shape takes them. */
  readonly counts: readonly number[];
  /** The extent and position, by argument name. */
  readonly sizes: Readonly<Record<string, number>>;
  readonly name?: string;
}

const literal = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

export function parseGrid(source: SourceText): GridDescription {
  const match = /^(\s*)(\w+)\s*\((.*)\)\s*$/s.exec(source.text);
  if (!match) {
    throw gridError(
      source.span,
      `"${source.text}" is not a grid`,
      'write a shape and its arguments, as in "rectangle(32,16,x1=2)"',
    );
  }
  const [, indent, word, list] = match;
  const shape = findShape(word.toLowerCase(), source.locate(indent.length, indent.length + word.length));
  const { counts, defaults } = parameters[shape];
  const known = [...counts, ...Object.keys(defaults)];
  const optional = Object.entries(defaults).map(([key, value]) => `${key}=${value}`);
  const usage = `${shape}(${[...counts, ...optional].join(",")})`;
  const values = new Map<string, number>();
  let name: string | undefined;
  let start = source.text.indexOf("(") + 1;
  for (const [position, argument] of (list.trim() === "" ? [] : list.split(",")).entries()) {
    const span = source.locate(start, start + argument.length);
    start += argument.length + 1;
    const equals = argument.indexOf("=");
    const key = equals < 0 ? known[position] : argument.slice(0, equals).trim().toLowerCase();
    const value = argument.slice(equals + 1).trim();
    if (key === "name") {
      name = readName(value, span);
    } else if (equals < 0 && position >= counts.length) {
      throw gridError(
        span,
        `${shape} takes ${counts.length} unnamed argument${counts.length > 1 ? "s" : ""}`,
        `name the others: ${usage}`,
      );
    } else if (!known.includes(key)) {
      const guess = closestName(key, [...known, "name"]);
      throw gridError(
        span,
        `${shape} has no argument named ${key}`,
        guess ? `did you mean ${guess}? The form is ${usage}` : `the form is ${usage}`,
      );
    } else if (values.has(key)) {
      throw gridError(span, `${key} is given twice`, `the form is ${usage}`);
    } else {
      values.set(key, readNumber(key, value, counts.includes(key), span));
    }
  }
  const missing = counts.find((key) => !values.has(key));
  if (missing) throw gridError(source.span, `${shape} needs the number of cells ${missing}`, `the form is ${usage}`);
  const sizes = Object.fromEntries(Object.entries(defaults).map(([key, value]) => [key, values.get(key) ?? value]));
  return { shape, counts: counts.map((key) => values.get(key) ?? 0), sizes, name };
}

function findShape(word: string, span: Span): GridShape {
  const known = Object.keys(parameters) as GridShape[];
  const shape = known.find((candidate) => candidate === word);
  if (shape) return shape;
  const guess = closestName(word, known);
  throw gridError(
    span,
    `there is no grid named ${word}`,
    guess ? `did you mean ${guess}?` : `the shapes are ${known.join(", ")}`,
  );
}

function readName(text: string, span: Span): string {
  const name = text.replace(/^'(.*)'$/, "$1").replace(/^<(.*)>$/, "$1");
  if (!/^[^<>"#]+$/.test(name)) throw gridError(span, `"${text}" cannot name a grid`, "write it like name=ring");
  return name;
}

function readNumber(key: string, text: string, isCount: boolean, span: Span): number {
  const value = literal.test(text) ? Number(text.replace(/d/i, "e")) : Number.NaN;
  if (!Number.isFinite(value)) {
    throw gridError(
      span,
      `${key} must be a number, not "${text}"`,
      "a grid takes plain numbers, such as 2, -.5 or 1e-3",
    );
  }
  if (isCount && !(Number.isInteger(value) && value >= 1)) {
    throw gridError(span, `${key} counts cells, so it cannot be ${text}`, "give a whole number from 1");
  }
  return value;
}

export function gridError(span: Span | undefined, message: string, help: string): Error {
  return inputError({ code: "grid/bad-arguments", span, message, help });
}
