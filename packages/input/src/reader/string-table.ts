import { checkGrowth } from "../limits.js";
import type { MappedText } from "../text/mapped-text.js";

/** A search text with its value, in one block. */
export interface StringEntry {
  readonly search: string;
  value: string;
  /** False for a string that is only stored. */
  applied: boolean;
  /** Of its block; the global block is 0. */
  readonly depth: number;
  /** Rises with each string created. */
  readonly serial: number;
}

/** Which blocks a search covers. `nolocal` is arb's word for all but the global one. */
export type Scope = "any" | "global" | "local" | "nolocal";

interface TrieNode {
  readonly next: Map<number, TrieNode>;
  /** The strings whose search text ends here, from the outermost block to the innermost. */
  entries?: StringEntry[];
}

/** Inner blocks are applied before outer ones, and within a block newer strings before older ones. */
function appliesBefore(a: StringEntry, b: StringEntry): boolean {
  return a.depth !== b.depth ? a.depth > b.depth : a.serial > b.serial;
}

/** The strings of all open blocks. A trie finds those that occur in a line, so the others cost nothing. */
export class StringTable {
  private readonly root: TrieNode = { next: new Map() };
  private readonly bySearch = new Map<string, StringEntry[]>();
  private readonly blocks: Set<StringEntry>[] = [new Set()];
  private created = 0;

  get depth(): number {
    return this.blocks.length - 1;
  }

  openBlock(): void {
    this.blocks.push(new Set());
  }

  closeBlock(): void {
    for (const entry of this.blocks[this.depth]) this.delete(entry);
    this.blocks.pop();
  }

  /** The innermost string of that search text. */
  find(search: string, scope: Scope = "any"): StringEntry | undefined {
    return this.bySearch.get(search)?.findLast(({ depth }) => {
      if (scope === "global") return depth === 0;
      if (scope === "local") return depth === this.depth;
      return scope === "any" || depth > 0;
    });
  }

  /** A string that the block already has keeps its place in the order. */
  set(search: string, value: string, block: "global" | "local"): StringEntry {
    const existing = this.find(search, block);
    if (existing) return Object.assign(existing, { value, applied: true });
    const depth = block === "global" ? 0 : this.depth;
    const entry = { search, value, applied: true, depth, serial: this.created++ };
    if (block === "global") this.entriesOf(search).unshift(entry);
    else this.entriesOf(search).push(entry);
    this.blocks[depth].add(entry);
    return entry;
  }

  delete(entry: StringEntry): void {
    const entries = this.entriesOf(entry.search);
    entries.splice(entries.lastIndexOf(entry), 1);
    this.blocks[entry.depth].delete(entry);
  }

  /** In the order in which they are applied. */
  all(): StringEntry[] {
    return this.blocks.flatMap((block) => [...block]).reverse();
  }

  /** Applies each string once, in order, to all its occurrences. */
  apply(line: MappedText): MappedText {
    let result = line;
    for (let entry = this.nextIn(line.text); entry; entry = this.nextIn(result.text, entry)) {
      const { search, value } = entry;
      if (value.length > search.length) {
        const growth = (result.text.split(search).length - 1) * (value.length - search.length);
        checkGrowth(result.text.length + growth, `replacing ${search}`, () => line.span);
      }
      result = result.replaceAll(search, value);
    }
    return result;
  }

  /** The first string, after `last` in the order, that occurs in the text. */
  private nextIn(text: string, last?: StringEntry): StringEntry | undefined {
    let first: StringEntry | undefined;
    for (let start = 0; start < text.length; start++) {
      let at = start;
      for (let node = this.root.next.get(text.charCodeAt(at)); node; node = node.next.get(text.charCodeAt(++at))) {
        const entry = node.entries?.findLast((held) => held.applied && (!last || appliesBefore(last, held)));
        if (entry && (!first || appliesBefore(entry, first))) first = entry;
      }
    }
    return first;
  }

  private entriesOf(search: string): StringEntry[] {
    const known = this.bySearch.get(search);
    if (known) return known;
    let node = this.root;
    for (let at = 0; at < search.length; at++) {
      const child = node.next.get(search.charCodeAt(at)) ?? { next: new Map() };
      node.next.set(search.charCodeAt(at), child);
      node = child;
    }
    node.entries = [];
    this.bySearch.set(search, node.entries);
    return node.entries;
  }
}
