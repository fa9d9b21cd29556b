import type { Diagnostic, Span } from "./diagnostic.js";

const longestQuote = 160;

/** The text of a diagnostic: code and cause, the place with its line quoted, then help and notes. */
export function renderDiagnostic(diagnostic: Diagnostic, { colour = false }: { colour?: boolean } = {}): string {
  const paint = (code: number, text: string): string => (colour ? `\x1b[1;${code}m${text}\x1b[0m` : text);
  const severityColour = diagnostic.severity === "error" ? 31 : 33;
  const lines = [
    `${paint(severityColour, `${diagnostic.severity}[${diagnostic.code}]`)}: ${plain(diagnostic.message)}`,
  ];
  const { span } = diagnostic;
  if (span) {
    lines.push(`  ${place(span)}`, ...quote(span, (marks) => paint(severityColour, marks)));
    if (span.statementLine) lines.push(`  in the statement that starts at ${plain(span.file)}:${span.statementLine}`);
    for (let caller = span.includedFrom; caller; caller = caller.includedFrom) {
      lines.push(`  included from ${plain(caller.file)}:${caller.line}`);
    }
  }
  if (diagnostic.help) lines.push(`  ${paint(36, "help")}: ${plain(diagnostic.help)}`);
  for (const note of diagnostic.notes ?? []) lines.push(`  note: ${plain(note)}`);
  return lines.join("\n");
}

function place({ file, line, column }: Span): string {
  return `${plain(file)}:${line}${column === undefined ? "" : `:${column}`}`;
}

/** The source line, cut to a window around the span if it is long, with the span underlined. */
function quote({ line, column, length = 1, lineText }: Span, paint: (marks: string) => string): string[] {
  if (lineText === undefined) return [];
  const start = (column ?? 1) - 1;
  const from = lineText.length > longestQuote ? Math.max(0, start - longestQuote / 2) : 0;
  const lead = from > 0 ? "..." : "";
  const tail = from + longestQuote < lineText.length ? "..." : "";
  const shown = plain(lineText.slice(from, from + longestQuote)).replaceAll("\t", " ");
  const quoted = `  ${line} | ${lead}${shown}${tail}`;
  if (column === undefined) return [quoted];
  const marks = "^".repeat(Math.max(1, Math.min(length, from + shown.length - start)));
  return [quoted, `  ${" ".repeat(String(line).length)} | ${" ".repeat(lead.length + start - from)}${paint(marks)}`];
}

/** Control characters in a user's text must not steer the terminal. */
function plain(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, "\uFFFD");
}
