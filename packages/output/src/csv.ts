/**
 * Text as one quoted CSV cell. A spreadsheet would run text that opens with =, +, - or @, so that gets an
 * apostrophe.
 */
export function csvText(text: string): string {
  return `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
}
