import { type Command, InvalidArgumentError } from "commander";

/** The flags of every command that reads a case. */
export interface CaseFlags {
  readonly set?: Readonly<Record<string, string>>;
  readonly templates?: readonly string[];
  readonly allowPerl?: boolean;
  readonly threads?: number;
  readonly json?: boolean;
}

export function addCaseFlags(command: Command): Command {
  return command
    .argument("[files...]", "input files, read in turn (default: every *.arb here)")
    .option("--set <assignment>", "override a constant, as in '<mu>=0.01' (repeatable)", addAssignment)
    .option("--templates <folder>", "search this template library first (repeatable)", append)
    .option("--allow-perl", "run embedded Perl that is not simple, through the system's perl")
    .option("--threads <count>", "the number of threads (default: all cores)", positiveInteger)
    .option("--json", "print the result as JSON, and nothing else");
}

/** The library's options that these flags stand for. */
export function caseOptions({ set, templates, allowPerl, threads }: CaseFlags): Omit<CaseFlags, "json"> {
  return { set, templates, allowPerl, threads };
}

/** Splits `<name>=value`. The name may hold `=` in its indices, and its brackets may be left out. */
export function splitAssignment(text: string): { name: string; value: string } {
  const match = /^\s*(<[^<>]+>)\s*=\s*(\S.*)$/.exec(text) ?? /^\s*([^<>=]+?)\s*=\s*(\S.*)$/.exec(text);
  if (!match) throw new InvalidArgumentError("Write a name and a value, in quotes, as in '<mu>=0.01'.");
  return { name: match[1].startsWith("<") ? match[1] : `<${match[1]}>`, value: match[2].trim() };
}

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

export function finiteNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

function addAssignment(text: string, earlier: CaseFlags["set"]): CaseFlags["set"] {
  const { name, value } = splitAssignment(text);
  return { ...earlier, [name]: value };
}

export function append(word: string, earlier: readonly string[] = []): string[] {
  return [...earlier, word];
}
