import { spawnSync } from "node:child_process";
import { readModelFiles } from "@arbalest/input/node";
import { describe, expect, test } from "vitest";
import { errorsOf, read, shown } from "./helpers.js";

const strings = `REPLACEMENTS R "<<n>>" W "4" R "<<alias>>" W "<<n>>" R "<<list>>" W '2, "3,4" ,<T[l=1,2]>'
REPLACEMENTS R "<<words>>" W "<a b> <c>"
GLOBAL_REPLACEMENTS R "<<dimensions>>" W "1,2"
CONSTANT <k[l=1]> 1
FACE_REGION <wall>
`;

/** Blocks that need no interpreter, with the text that Perl gives for them. */
const simpleBlocks = [
  ["return 'a' . \"b\\\\\" . 'it\\'s' . 1.50", "ab\\it's1.5"],
  ["'no return'", ""],
  ["return;", ""],
  ["return !1 . '|' . !0 . '|' . !'0.0'", "|1|"],
  ["return '' || '0' || 'c' && 'd'", "d"],
  ["return 'a' . 'b' eq 'ab' && ('x' ne 'x' || 'last')", "last"],
  ["# a comment with ' and &\n return 0 && error_stop('not reached');", "0"],
  ["return string_eval('<<alias>>') eq '<<n>>' && string_eval('<<alias>>', 'text')", "4"],
  ["return string_eval('<<unset>>') . string_eval('<<n>>', 'global') . string_eval('<<n>>', 'nolocal')", "4"],
  [
    "return string_eval('<<list>>', 'count') . string_eval('<<list>>', 'list') . string_eval('<<words>>', 'regionlist')",
    "332",
  ],
  ["string_set(string_eval('<<words>>', 'variablelist')); return '<a b>'", "<c>"],
  ["return string_test('<<n>>', 4) . string_test('<<alias>>', '4') . string_test('<<alias>>', '4', 'text')", "101"],
  [
    "return string_examine('<<n>>') . string_examine('<<n>>', 'global') . string_examine('<<batcher>>', 'local')",
    "100",
  ],
  ["string_set('p', '1', 'q', '2', 'global'); string_set('q', '3', 'default'); string_set('z'); return 'pqz'", "12"],
  ["string_set('<m[l=:]>', '_2', 'suffix'); return '<m[l=1]>'", "<m_2[l=1]>"],
  ["string_set('<m>', 'b', 'prefix'); string_delete('<m>', 'prefix'); return '<m>'", "<m>"],
  ["string_set('p', '1', 'noreplace'); return 'p' . string_eval('p')", "p1"],
  ["string_set('p', '1', 'noreplace'); string_option('p', 'replace'); return 'p'", "1"],
  [
    "string_set_transient_simulation(1); return '<<relsteps>>|' . $::transient_simulation . $::newtient_simulation",
    "0,1|00",
  ],
  [
    "return arb_defined('<k[r=0,l=1]>') . arb_defined('<wall>') . arb_defined('<all cells>') . arb_defined('<cellvol>')",
    "VARIABLEREGIONREGIONVARIABLE",
  ],
  ["return arb_defined('<wall>', 'variable') . arb_defined('<later>')", "00"],
  ["return empty('') . empty('0') . nonempty('x') . nonempty()", "1010"],
  ["return vector_expand('a$l', 'b') eq \"a1\\nb\\na2\\nb\\n\"", "1"],
  ["return tensor_expand('$l1$l2') eq \"11\\n12\\n21\\n22\\n\"", "1"],
  ["return list_expand('<<list>>', '($item)') eq \"(2)\\n(3,4)\\n(<T[l=1,2]>)\\n\"", "1"],
];
const withBlock = (code) => `${strings}OUTPUT <a> "[{{ ${code} }}]"`;

describe("without an interpreter", () => {
  test.each(simpleBlocks)("%s", (code, text) => expect(read(withBlock(code)).values["<a>"]).toBe(`[${text}]`));

  test("the text before a block is replaced before the block runs", () => {
    const text = `REPLACEMENTS R "x" W "1"\nOUT{{ }}PUT <a> "x{{ string_set('x', '2') }}x"`;
    expect(read(text).values["<a>"]).toBe("12");
  });

  test("an unknown option is reported", () => {
    expect(read("{{ string_set('a', 'b', 'globl') }}").warningCodes).toEqual(["perl/unknown-option"]);
  });

  test("returned text is read like the file's own", () => {
    const code = `return "IF 0\\nERROR\\nELSE # c\\nCONSTANT <v[l=<<i>>]> &\\n<<i>>\\nEND_IF"`;
    expect(read(`{{ ${code} }}`).values).toEqual({ "<v[l=1]>": 1, "<v[l=2]>": 2, "<v[l=3]>": 3 });
  });

  test.each([
    "return 6*7",
    "system('true')",
    "return `id`",
    'return "@{[ 1 ]} "',
    'return "$x"',
    "my $x",
    "string_set('a'); open(F)",
  ])("%s is refused, naming the flag", (code) => {
    expect(errorsOf(`\n{{ ${code} }}`)).toMatchObject([
      { code: "perl/not-allowed", span: { line: 2 }, help: expect.stringContaining("--allow-perl") },
    ]);
  });

  test.each([
    ["{{ string_test('<<unset>>', 1) }}", "perl/bad-call"],
    ["{{ string_eval('<<unset>>', 'checkexists') }}", "perl/bad-call"],
    ["{{ string_set('a', 'b', 'substitute,global') }}", "perl/bad-call"],
    ["{{ error_stop('no') }}", "input/error-statement"],
    ["{{ return 1", "input/unclosed-perl"],
    ['OUTPUT <a> "{{ return 1 }}+<b[l=<<i>>]>"', "input/index-across-perl"],
    [`REPLACEMENTS R "x" W "{{ return string_eval('x') }}"\n{{ return string_eval('x') }}`, "perl/endless"],
  ])("%s fails", (text, code) => expect(errorsOf(text).map((error) => error.code)).toEqual([code]));
});

const perlIsAbsent = spawnSync("perl", ["-v"]).status !== 0 && !process.env.CI;

describe.skipIf(perlIsAbsent)("with the system's perl (skipped if that is not installed)", () => {
  const run = (text, print) => {
    const { variables } = readModelFiles([{ name: "case.arb", text }], { allowPerl: true, print });
    return Object.fromEntries(variables.map(({ name, value }) => [name, shown(value)]));
  };

  // A declaration makes the block one that only Perl can run.
  test.each(simpleBlocks)("Perl agrees on %s", (code, text) => {
    expect(run(withBlock(`my $unused; no warnings; ${code}`))["<a>"]).toBe(`[${text}]`);
  });

  test("blocks share one interpreter, and call back into the reader", () => {
    const printed = [];
    const values = run(
      `REPLACEMENTS R "<<sizes>>" W "2,3"
       {{ our $count = 5; sub square { return $_[0]**2 } print "héllo\\n"; }}
       {{ my $text = '';
          for my $k (string_eval('<<sizes>>', 'list')) { $text .= "CONSTANT <é$k> " . square($k) . "\\n"; } # & more
          string_set('<<big>>', '1+' x 100000 . $::count);
          return $text; }}
       OUTPUT <sum> "<<big>>"`,
      (line) => printed.push(line),
    );
    expect(values).toEqual({ "<é2>": 4, "<é3>": 9, "<sum>": `${"1+".repeat(100000)}5` });
    expect(printed).toEqual(["héllo"]);
  });

  test.each([
    ["{{ my $x = 1;\n die 'on purpose' }}", /Perl failed: on purpose\n {2}case.arb:2/],
    ["{{ my $x = 1; }}\n{{ return $x }}", /Global symbol "\$x"/],
    ["{{ exit 3 }}", /interpreter ended/],
    ["{{ my $x = string_test('<<unset>>', 1) }}", /<<unset>> is not set/],
  ])("%j fails the reading", (text, message) => expect(() => run(text)).toThrow(message));
});
