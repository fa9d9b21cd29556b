// Rewrites the list of codes in docs/errors.md from the source, with the message that goes with each.
// With --check it only tells whether the list is current.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const page = join(root, "docs/errors.md");
const marker = "<!-- The rest is written by `npm run errors`. -->";
const areas = [
  ...readFileSync(page, "utf8")
    .split(marker)[0]
    .matchAll(/`([a-z]+)\/`/g),
].map(([, area]) => area);
const codePattern = /^[a-z]+\/[a-z0-9-]+$/;

const sourceFiles = ["packages", "apps"]
  .flatMap((parent) => readdirSync(join(root, parent)).map((name) => join(root, parent, name, "src")))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((path) => path.endsWith(".ts"))
  .sort();

/** A message's wording, with an ellipsis for each part that varies. */
function wording(node) {
  if (!node) return undefined;
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isTemplateExpression(node))
    return [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join("…");
  if (ts.isConditionalExpression(node)) return wording(node.whenTrue);
  if (ts.isBinaryExpression(node)) return `${wording(node.left) ?? "…"}${wording(node.right) ?? "…"}`;
  return ts.isIdentifier(node) ? wording(initialiserOf(node)) : undefined;
}

function initialiserOf(identifier) {
  for (let scope = identifier.parent; scope; scope = scope.parent) {
    const declarations = (scope.statements ?? []).flatMap((statement) => statement.declarationList?.declarations ?? []);
    const found = declarations.find(({ name }) => name.text === identifier.text);
    if (found) return found.initializer;
  }
  return undefined;
}

/** A code stands beside its message: in one object, or as the argument before it. */
function messageBeside(code) {
  const { parent } = code;
  if (ts.isCallExpression(parent))
    return parent.arguments
      .slice(parent.arguments.indexOf(code) + 1)
      .map(wording)
      .find(Boolean);
  const property = parent.parent.properties?.find(({ name }) => name?.text === "message");
  return wording(property?.initializer ?? property?.name);
}

const messages = new Map();
function collect(node) {
  if (ts.isStringLiteral(node) && codePattern.test(node.text)) {
    const isNamedCode = node.parent.name?.text === "code";
    const message =
      isNamedCode || areas.includes(node.text.split("/")[0])
        ? messageBeside(node)?.replace(/…( ?…)+/g, "…")
        : undefined;
    if (isNamedCode || message)
      messages.set(node.text, messages.get(node.text) ?? (/[a-z]{3}/.test(message ?? "") ? message : undefined));
  }
  ts.forEachChild(node, collect);
}
for (const path of sourceFiles)
  collect(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true));

const unlisted = [...messages.keys()].filter((code) => !areas.includes(code.split("/")[0]));
if (unlisted.length > 0)
  throw new Error(`add the areas of these codes to the table in docs/errors.md: ${unlisted.join(", ")}`);
const rows = [...messages.keys()].sort().map((code) => {
  const message = messages.get(code) ?? "(the wording depends on the cause)";
  return `| \`${code}\` | ${message.replace(/[|<>*`[\]\\]/g, "\\$&").replaceAll("\n", " ")} |`;
});
const old = readFileSync(page, "utf8");
const fresh = [`${old.split(marker)[0]}${marker}`, "", "| Code | Message |", "| --- | --- |", ...rows, ""].join("\n");
if (!process.argv.includes("--check")) writeFileSync(page, fresh);
else if (fresh !== old) {
  console.error("docs/errors.md is out of date: run `npm run errors`");
  process.exitCode = 1;
}
