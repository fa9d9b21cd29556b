import { closestName, inputError, type SourceText, type Span, sourceText, type Warn } from "@arbalest/diagnostics";
import { type Location, type LocationOptions, type Operand, type Operator, operators } from "./location.js";
import { canonicalName } from "./region-names.js";

const synonyms: ReadonlyMap<string, Operator> = new Map([
  ["union", "compound"],
  ["intersection", "common"],
]);

/** Reads `operator[options](arguments)`, or the old form without brackets. */
export function parseLocation(text: SourceText | string, warn: Warn = () => {}): Location {
  return new LocationParser(typeof text === "string" ? sourceText(text) : text, warn).parse();
}

class LocationParser {
  private text: string;
  private position = 0;
  /** Where the token last taken starts. */
  private start = 0;

  constructor(
    private readonly source: SourceText,
    private readonly warn: Warn,
  ) {
    this.text = source.text;
  }

  parse(): Location {
    const parent = this.cutOutParent();
    const operator = this.operator();
    const { takes, example } = operators[operator];
    const span = this.lastSpan();
    const options = this.options(operator);
    const bracketed = this.take(/\(/y) !== undefined;
    const numbers = takes === "numbers" ? this.numbers(operator) : [];
    const operands = takes === "numbers" || takes === "nothing" ? [] : this.operands(operator);
    if (bracketed && !this.take(/\)/y)) throw this.unexpected("a closing bracket", operator);
    if (this.text.slice(this.position).trim() !== "") throw this.unexpected("the end of the location", operator);
    if (parent || (!bracketed && takes !== "nothing")) {
      const help = `the present form is "${example}"${parent ? ` ON ${parent.name}` : ""}`;
      this.warn({ code: "region/old-syntax", span, message: "this location is written in the old form", help });
    }
    return { operator, numbers, operands, parent, span, ...options };
  }

  /** Blanks out PART OF <parent>, so that the places of the other words do not change. */
  private cutOutParent(): Operand | undefined {
    const match = /\bpart[\s_]+of\s*(<[^<>]*>)/i.exec(this.text);
    if (!match) return undefined;
    const [whole, name] = match;
    const end = match.index + whole.length;
    this.text = this.text.slice(0, match.index) + " ".repeat(whole.length) + this.text.slice(end);
    return { name: canonicalName(name), span: this.source.locate(end - name.length, end) };
  }

  private operator(): Operator {
    const written = this.take(/within[\s_]+box|associated[\s_]+with|(boundary|domain)[\s_]+of|[a-z]+/iy);
    const word = written?.toLowerCase().replace(/[\s_]/g, "") ?? "";
    const known = Object.keys(operators) as Operator[];
    const operator = synonyms.get(word) ?? known.find((name) => name === word);
    if (operator) return operator;
    const guess = closestName(word, [...known, ...synonyms.keys()]);
    throw inputError({
      code: "region/unknown-operator",
      span: written ? this.lastSpan() : this.source.span,
      message: written ? `"${written}" is not a region operator` : "a location must start with an operator",
      help: guess ? `did you mean ${guess}?` : 'write it like "withinbox(0,0,0,1,1,0)" or "compound(<a>+<b>)"',
      notes: [`the operators are ${known.join(", ")}`],
    });
  }

  private options(operator: Operator): LocationOptions {
    const options = { glueFace: undefined as boolean | undefined, layers: 1, acrossFaces: false };
    if (!this.take(/\[/y)) return options;
    while (!this.take(/,?\s*\]/y)) {
      this.take(/,/y);
      const option = this.take(/[^\s,\]()][^,\]()]*/y)
        ?.toLowerCase()
        .replace(/\s/g, "");
      if (option === undefined) throw this.unexpected("an option or ]", operator);
      const layers = /^max(?:imum)?separation=(\d+)$/.exec(option);
      if (operator === "expand" && layers) options.layers = Number(layers[1]);
      else if (operator === "expand" && /^(no)?faceseparation$/.test(option)) options.acrossFaces = option[0] === "f";
      else if (option === "noglueface") options.glueFace = false;
      else if (option === "glueface" && operators[operator].glueFace !== undefined) options.glueFace = true;
      else throw this.unknownOption(option, operator);
    }
    return options;
  }

  private numbers(operator: Operator): number[] {
    const { needed = 0, optional = [] } = operators[operator].numbers ?? {};
    const numbers: number[] = [];
    while (numbers.length < needed + optional.length) {
      const literal = this.take(/,?\s*[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?(?=[\s,)]|$)/iy);
      if (literal === undefined) break;
      numbers.push(Number(literal.replace(",", "").replace(/d/i, "e")));
    }
    if (numbers.length < needed) {
      if (!/^\s*(\)|$)/.test(this.text.slice(this.position))) throw this.unexpected("a plain number", operator);
      this.warn({
        code: "region/missing-numbers",
        span: this.source.span,
        message: `${operator} takes ${needed} numbers but has ${numbers.length}; the others are taken as 0`,
        help: `the form is ${operators[operator].example}`,
      });
    }
    return [...numbers, ...[...new Array<number>(needed).fill(0), ...optional].slice(numbers.length)];
  }

  private operands(operator: Operator): Operand[] {
    const { takes } = operators[operator];
    const operands: Operand[] = [];
    do {
      const separator = takes === "one name" ? undefined : this.take(takes === "names" ? /,?\s*\+|,/y : /,?\s*[+-]|,/y);
      const name = this.take(/<[^<>]*>/y);
      if (name === undefined) {
        if (operands.length > 0 && separator === undefined) break;
        throw this.unexpected("a name between < and >", operator);
      }
      operands.push({
        name: operator === "variable" ? name : canonicalName(name),
        span: this.lastSpan(),
        removes: separator?.endsWith("-"),
      });
    } while (takes !== "one name");
    return operands;
  }

  /** Skips blanks, and takes the text that a sticky pattern matches there, if it does. */
  private take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.text[this.position] ?? "")) this.position++;
    pattern.lastIndex = this.position;
    const token = pattern.exec(this.text)?.[0];
    if (token === undefined) return undefined;
    this.start = this.position;
    this.position += token.length;
    return token;
  }

  private lastSpan(): Span {
    return this.source.locate(this.start, this.position);
  }

  private unexpected(wanted: string, operator: Operator): Error {
    const found = this.take(/,?\s*(<[^<>]*>|[^\s,()<]+)|\S/y);
    return inputError({
      code: "region/syntax",
      span: found ? this.lastSpan() : this.source.span,
      message: `expected ${wanted}, but found ${found ? `"${found}"` : "nothing more"}`,
      help: `the form is ${operators[operator].example}`,
    });
  }

  private unknownOption(option: string, operator: Operator): Error {
    const glue = operators[operator].glueFace === undefined ? [] : ["glueface", "noglueface"];
    const known = operator === "expand" ? ["maxseparation=N", "faceseparation"] : glue;
    return inputError({
      code: "region/unknown-option",
      span: this.lastSpan(),
      message: `${operator} has no option ${option}`,
      help: known.length > 0 ? `its options are ${known.join(" and ")}` : "it takes no options",
    });
  }
}
