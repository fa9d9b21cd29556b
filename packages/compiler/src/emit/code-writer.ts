/** Something that generated code uses by a name of ours, fetched before each run since it may have been replaced. */
export interface Binding {
  readonly name: string;
  fetch(): unknown;
  /** It cannot be sent to another thread. */
  readonly local: boolean;
}

interface Block {
  readonly lines: string[];
  /** The JavaScript names of what has been computed in this block, by key. */
  readonly known: Map<string, string>;
  readonly parent?: Block;
  /** A guess at how often the block runs for each element. */
  readonly repeats: number;
}

/** Writes JavaScript in nested blocks, and remembers what each block has computed so that nothing is computed twice. */
export class CodeWriter {
  readonly bindings: Binding[] = [];
  /** A guess at the number of statements run for each element. */
  cost = 0;
  private readonly boundNames = new Map<unknown, string>();
  private readonly helpers = new Map<string, { readonly name: string; readonly lines: readonly string[] }>();
  private entry: Block = { lines: [], known: new Map(), repeats: 0 };
  private current = this.entry;
  private nameCount = 0;

  fresh(hint: string): string {
    return `${hint}${this.nameCount++}`;
  }

  /** The name under which the code sees an outside value. Equal keys share one binding. */
  bind(key: unknown, hint: string, fetch: () => unknown, { local = false } = {}): string {
    let name = this.boundNames.get(key);
    if (name === undefined) {
      name = this.fresh(hint);
      this.boundNames.set(key, name);
      this.bindings.push({ name, fetch, local });
    }
    return name;
  }

  line(text: string): void {
    this.current.lines.push(text);
    this.charge(1);
  }

  /** Counts statements that run at this place, such as those of a routine that is called here. */
  charge(statements: number): void {
    this.cost += statements * this.current.repeats;
  }

  constant(hint: string, expression: string): string {
    const name = this.fresh(hint);
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  variable(hint: string, expression: string): string {
    const name = this.fresh(hint);
    this.line(`let ${name} = ${expression};`);
    return name;
  }

  recall(key: string): string | undefined {
    for (let block: Block | undefined = this.current; block; block = block.parent) {
      const name = block.known.get(key);
      if (name !== undefined) return name;
    }
    return undefined;
  }

  /** What `write` gave for this key in an enclosing block, or else what it gives now. */
  once(key: string, write: () => string): string {
    const known = this.recall(key);
    if (known !== undefined) return known;
    const name = write();
    this.current.known.set(key, name);
    return name;
  }

  block(header: string, write: () => void, { repeats = 1, footer = "}" } = {}): void {
    this.append([`${header} {`, ...this.nested(write, repeats), footer]);
  }

  branch(test: string, writeThen: () => void, writeOtherwise: () => void): void {
    const [then, otherwise] = [this.nested(writeThen, 1), this.nested(writeOtherwise, 1)];
    this.append([`if (${test}) {`, ...then, ...(otherwise.length > 0 ? ["} else {", ...otherwise] : []), "}"]);
  }

  /** Writes at the top of the function, ahead of all its loops. */
  atEntry<T>(write: () => T): T {
    return this.within(this.entry, write);
  }

  /** Declares, once for each key, code that stands outside the main function. Returns the name given to `write`. */
  helper(key: string, hint: string, write: (name: string) => readonly string[]): string {
    const known = this.helpers.get(key);
    if (known) return known.name;
    const name = this.fresh(hint);
    this.helpers.set(key, { name, lines: write(name) });
    return name;
  }

  /** The indented statements of a separate function. */
  functionBody(write: () => void): string[] {
    const outerEntry = this.entry;
    const entry: Block = { lines: [], known: new Map(), repeats: 0 };
    const body: Block = { lines: [], known: new Map(), parent: entry, repeats: 0 };
    this.entry = entry;
    this.within(body, write);
    this.entry = outerEntry;
    return [...entry.lines, ...body.lines].map((line) => `  ${line}`);
  }

  /** The body of a factory `(bindings, runtime)` that returns the main function. */
  finish(parameters: string, body: readonly string[]): string {
    return [
      '"use strict";',
      `const [${this.bindings.map(({ name }) => name).join(", ")}] = bindings;`,
      ...[...this.helpers.values()].flatMap(({ lines }) => lines),
      `return function formula(${parameters}) {`,
      ...body,
      "};",
    ].join("\n");
  }

  /** The indented statements of a block inside the current one. */
  private nested(write: () => void, repeats: number): string[] {
    const parent = this.current;
    const block: Block = { lines: [], known: new Map(), parent, repeats: Math.max(1, parent.repeats) * repeats };
    this.within(block, write);
    return block.lines.map((line) => `  ${line}`);
  }

  private append(lines: readonly string[]): void {
    for (const line of lines) this.current.lines.push(line);
  }

  private within<T>(block: Block, write: () => T): T {
    const outer = this.current;
    this.current = block;
    const result = write();
    this.current = outer;
    return result;
  }
}
