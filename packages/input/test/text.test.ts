import { describe, expect, test } from "vitest";
import { errorsOf, meaning, read, underlined } from "./helpers.js";

/** The expression that `<a>` ends with. */
const a = (text, options) => read(text, options).values["<a>"];
const codes = (text, options) => errorsOf(text, options).map(({ code }) => code);

describe("lines", () => {
  test.each([
    ['constant <a> "1"# "2" & {{', "1"],
    ['CONSTANT <a> "1+ & # why\n\n  # more\n &\n  2"', "1+   2"],
    ['CONST&\n  &ANT <a> "12&\n &34"', "1234"],
    ['CONSTANT <a> "1"\nSKIP\nIF 0\nx & y {{\nend_markdown # closes\nVARIABLE <a> "<a>+2"', "1+2"],
    ['CONSTANT <a> "1"\nBEGIN_COMMENTS\nCONSTANT <a> "2"', "1"],
    ['CONSTANT <a> "1"\nIF 1\nEND\nnot read', "1"],
  ])("%j", (text, value) => expect(a(text)).toBe(value));

  test("an empty input is valid", () => expect(read("").model.variables).toEqual([]));

  test.each([
    ["CONSTANT <a & b> 1", "input/stray-ampersand"],
    ["CONSTANT <a> &\n# nothing", "input/unfinished-statement"],
    ['INFO_TITLE "number #1"', "input/unclosed-quote"],
    ["END_SKIP", "input/unmatched-keyword"],
    ["SKIP this", "input/unknown-keyword"],
  ])("%j is refused", (text, code) => expect(codes(text)).toEqual([code]));
});

describe("replacements", () => {
  test.each([
    ["newest first, each once", 'R "k" W "3" R "flux" W "k*area" R "area" W "5"', "flux", "3*area"],
    ["a new value keeps its place", 'R "x" W "y" R "y" W "z" R "x" W "yy"', "x", "yy"],
    ["a cancelled string is set anew", 'R "y" W "z" R "x" W "y" C "y" R "y" W "z"', "x", "y"],
    ["no rescanning", 'R "x" W "xx"', "x+x", "xx+xx"],
    ["spellings", 'replace <<p>> with 1 r \'<<q>>\' 2 D <<p>> W 9 D"<<s>>"W""', "<<p>><<q>><<s>>", "12"],
    ["affixes", 'SUFFIX "<m>" W "_2" PREFIX "<u[l=:]>" W "b" SUFFIX "f" W "g"', "<m><u[l=1]>f", "<m_2><bu[l=1]>fg"],
    [
      "marks in words",
      `R "<<x>>" W "#" & # comment\n R "<<y>>" W "{{" R "<<z>>" W "it's" R <<w>> W #`,
      "<<z>>",
      "it's",
    ],
  ])("%s", (_, actions, text, value) => expect(a(`REPLACEMENTS ${actions}\nCONSTANT <a> "${text}"`)).toBe(value));

  test("blocks confine strings, and inner ones go first", () => {
    const { values } = read(`
      REPLACEMENTS R "<<x>>" W "1" R "<<out>>" W "0"
      BLOCK
        REPLACEMENTS R "<<x>>" W "(<<x>>+10)" S "<<out>>" W "7"
        GLOBAL_REPLACEMENTS R "<<x>>" W "global"
        CONSTANT <inner> "<<x>>"
      END_BLOCK
      CONSTANT <outer> "<<x>>,<<out>>"
      GENERAL_REPLACEMENTS C "<<x>>"
      CONSTANT <uncovered> "<<x>>"`);
    expect(Object.values(values)).toEqual(["(1+10)", "1,7", "global"]);
  });

  test("a string can give a comment, a keyword or a whole statement", () => {
    const { values } = read(`
      REPLACEMENTS R "<<off>>" W "#" R "<<do>>" W 'REPLACEMENTS R "<<k>>" W "5"' R "KIND" W "CONSTANT"
      <<do>>
      <<off>>REPLACEMENTS R "<<k>>" W "6"
      <<dim1comment>>KIND <a> <<k>> <<off>> junk
      <<off>>KIND <b> &
        1`);
    expect(values).toEqual({ "<a>": 5 });
  });

  test.each([
    ['REPLACEMENTS R "" W "1"', "input/empty-search"],
    ['REPLACEMENTS S "x" W "1"', "input/bad-substitute"],
    ['GLOBAL_REPLACEMENTS S "<<batcher>>" W "1"', "input/bad-substitute"],
    ['REPLACEMENTS R "x" W', "input/syntax"],
    ['REPLACEMENTS X "x"', "input/syntax"],
  ])("%s is refused", (text, code) => expect(codes(text)).toEqual([code]));

  test("the name of a string may hold a keyword", () => {
    const text = 'REPLACEMENTS R "<<include it>>" W "" R "k" W "1"\n<<include it>>REPLACEMENTS R "k" W "2"';
    expect(a(`${text}\nINFO simulation\nCONSTANT <a> k`)).toBe(2);
  });

  test("a string that is not set is named as the cause", () => {
    expect(errorsOf("<<flag>>CONSTANT <a> 1")[0].help).toMatch(/<<flag>> is not set/);
  });
});

describe("index strings", () => {
  test.each([
    ["<a>+<w[l=<<i>>]>", "0+<w[l=1]>+<w[l=3]>"],
    ["<a>+<T[l=<<q>>,<<p>>]>", "0+<T[l=1,1]>+<T[l=1,3]>+<T[l=3,1]>+<T[l=3,3]>"],
    ["<a>+<w[r=<<n>>,l=2]>*<<n>>", "0+<w[r=0,l=2]>*0+<w[r=1,l=2]>*1"],
    ["<a>+<w[l=<<fixed>>]>", "0+<w[l=2]>"],
    ["<a>+<<w<<i>>>>*<w[l=<<i>>]>", "0+x*<w[l=1]>+z*<w[l=3]>"],
    ["<a>+<<inside>>", "0+<w[l=1]>+<w[l=3]>"],
  ])("%s", (text, value) => {
    const strings =
      'R <<dimensions>> 1,3 R <<relsteps>> 0,1 R <<fixed>> 2 R <<w1>> x R <<w3>> z R <<inside>> "<w[l=<<k>>]>"';
    expect(a(`REPLACEMENTS ${strings}\nOUTPUT <a> "0"\nVARIABLE <a> "${text}"`)).toBe(value);
  });

  test("an index after a colon, or in an operator's bracket, does not count by itself", () => {
    expect(codes('OUTPUT <a> "<s[l=:,<<j>>]>"')).toEqual(["input/unset-string"]);
    expect(a('OUTPUT <a> "cellgrad[l=<<j>>](1)"')).toBe("cellgrad[l=<<j>>](1)");
  });
});

describe("conditions", () => {
  const branch = (condition) => a(`IF ${condition}\nCONSTANT <a> 1\nELSE\nCONSTANT <a> 0\nEND_IF`);

  test("are text", () => {
    expect(["", "0", " 0 # no", "<<batchercomment>> 1", "<<cylindrical>>"].map(branch)).toEqual([0, 0, 0, 0, 0]);
    expect(["0.0", "00", '"0"', "1-1", "<<unset>>"].map(branch)).toEqual([1, 1, 1, 1, 1]);
    expect(read("IF <<unset>>\nEND_IF").warningCodes).toEqual(["input/unset-condition"]);
  });

  test("nothing acts in a dead branch", () => {
    const { values } = read(`
      IF 0
        ERROR & nonsense
        INCLUDE "missing"
        SKIP
        {{ system('x');
           END_IF }}
        IF 1
        ELSE_IF {{ die }}
        ELSE
          END
        END_IF
      ELSE_IF {{ return '1' }}
        CONSTANT <a> 1
      ELSE_IF {{ die }}
        CONSTANT <a> 2
      ELSE
        CONSTANT <a> 3
      END_IF`);
    expect(values).toEqual({ "<a>": 1 });
  });

  test.each([
    ["IF 1", "input/unclosed-if"],
    ["ELSE", "input/unmatched-keyword"],
    ["END_BLOCK", "input/unmatched-keyword"],
    ["IF 1\nBLOCK\nEND_IF\nEND_BLOCK\nEND_IF", "input/unmatched-keyword"],
    ["IF 0\nELSE IF 1\nEND_IF", "input/syntax"],
  ])("%j is refused", (text, code) => expect(codes(text)).toEqual([code]));

  test("an open BLOCK is only a warning", () => expect(read("BLOCK").warningCodes).toEqual(["input/unclosed-block"]));
});

describe("spans", () => {
  test("lead back through continuations, replacements, pasting and includes", () => {
    const files = { "part.arb": '\nVARIABLE <a> "(<a>)*<<k>> &\n    & + wrong(<b[l=<<i>>]>)"' };
    const text = 'REPLACEMENTS R "<<dimensions>>" W "2"\nOUTPUT <a> "first"\nINCLUDE "part" R "<<k>>" W "a long value"';
    const { source } = read(text, { files }).variable("<a>").value;
    const place = (word) => source.locate(source.text.indexOf(word), source.text.indexOf(word) + word.length);
    expect(place("wrong")).toMatchObject({ file: "part.arb", line: 3, column: 9, statementLine: 2 });
    expect(place("wrong").includedFrom).toMatchObject({ file: "case.arb", line: 3 });
    expect(place("first")).toMatchObject({ file: "case.arb", line: 2, column: 13 });
    expect(["long", "<b[l=2]>", "first"].map((word) => underlined(place(word)))).toEqual([
      "<<k>>",
      "<b[l=<<i>>]>",
      "first",
    ]);
  });
});

describe("the ways that people save and type a file", () => {
  const clean =
    'CONSTANT <débit €> [m/s] -1.5 # ½\nINFO_TITLE "x y"\nOUTPUT <b> "2-<débit €>" stepoutput\nUNKNOWN <c> magnitude=-1\n';
  const utf16 = Buffer.from(clean, "utf16le");
  const utf32 = Buffer.from(Uint32Array.from(`\ufeff${clean}`, (character) => character.codePointAt(0)).buffer);

  test.each([
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${clean}`)],
    ["UTF-16", Buffer.concat([Buffer.from([0xff, 0xfe]), utf16])],
    ["UTF-16 without a mark", utf16],
    ["UTF-16, big end first", Buffer.from(utf16).swap16()],
    ["UTF-32", utf32],
    ["Windows-1252", Buffer.from(clean.replaceAll("€", "\x80"), "latin1")],
    ["tabs", clean.replace(/ (?=[<[s-])/g, "\t")],
    ["non-breaking spaces", clean.replaceAll(" ", "\u00a0")],
    ["curly quotes", clean.replace(/"([^"]*)"/g, "“$1”")],
    ["a Unicode minus", clean.replaceAll("-", "\u2212")],
    ["keywords in lower case", clean.replace(/^\w+/gm, (keyword) => keyword.toLowerCase())],
  ])("%s", (_, variant) => expect(meaning(read(variant).model)).toEqual(meaning(read(clean).model)));

  test("a legacy code page is reported only where it matters", () => {
    const warnings = (text) => read(Buffer.from(text, "latin1")).warningCodes;
    expect([warnings("CONSTANT <a> 1 # é"), warnings("CONSTANT <é> 1")]).toEqual([[], ["input/legacy-encoding"]]);
  });

  test.each([
    "CONSTANT <a> 1,5",
    "CONSTANT <a> [0,001*m] 1",
    "UNKNOWN <a> magnitude=1,5",
    "MSH_FILE a.msh inputscale=0,001",
    "TIME_OPTIONS dt=0,01,end=1",
    'PROBE <a> "1" AT 0,5 0,5',
    'PROBE <a> "1" AT 1 0,5',
    "REGION_LIST <a> <b>\nFACE_REGION_CONSTANT <c> 1,5 2,5",
    "NEWTRESTOL 1,5e-8",
  ])("a decimal comma is named: %s", (text) => expect(errorsOf(text)[0].help).toMatch(/decimal comma/));

  test("a binary file is refused", () => expect(codes(Buffer.from([80, 75, 3, 4, 0, 0]))).toEqual(["input/not-text"]));
});
