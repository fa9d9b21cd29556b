import { buildMesh, gridSource } from "@arbalest/mesh";
import { createRegions, groupCentrings, isRelativeRegionName, Region, systemRegionName } from "@arbalest/regions";
import { describe, expect, test } from "vitest";

// Unit cells, numbered from 0 along x. Cell 12 is the middle one.
const gridText = "rectangle(5,5,x1=5,y1=5)";
const mesh = buildMesh([gridSource(gridText)]);
const define = (centring, name, location, more = {}) => ({ centring, name, location, ...more });
const cells = (name, location, more?) => define("cell", name, location, more);
const sorted = (region) => Array.from(region.members).sort((a, b) => a - b);
const middle = cells("<middle>", "at(2.4,2.6,0)");
const corner = cells("<corner>", "withinbox(0,0,0,2,1,0)", { parent: "<domain>" });

function select(centring, location, parent?, on = mesh) {
  return createRegions(on, [middle, corner, define(centring, "<it>", location, { parent })]).get("<it>");
}

function refusal(definitions) {
  try {
    createRegions(mesh, definitions);
  } catch (error) {
    return error.diagnostics[0];
  }
}

function warningsOf(definitions) {
  const codes = [];
  createRegions(mesh, definitions, { warn: ({ code }) => codes.push(code) });
  return codes;
}

test("system regions, in every spelling", () => {
  const regions = createRegions(mesh);
  const names = ["cells", "faces", "nodes"].flatMap((kind) =>
    ["all", "domain", "boundary"].map((extent) => `<${extent} ${kind}>`),
  );
  expect(names.map((name) => regions.get(name).members.length)).toEqual([45, 25, 20, 60, 40, 20, 36, 16, 20]);
  expect(regions.get("<boundaryfaces>")).toBe(regions.get("<boundaries>"));
  expect([systemRegionName("<domaincells>"), systemRegionName("<west>")]).toEqual(["<domain>", undefined]);
  expect(["<facekernelregion[l=4]>", "<separationcentre2>", "<west>"].map(isRelativeRegionName)).toEqual([
    true,
    true,
    false,
  ]);
});

describe("operators", () => {
  test.each([
    ["at(1,1,0)", [0]],
    ["AT 4.6d0 .4", [4]],
    ["WITHIN BOX 3.5 0 0 1.5 .5 0", [1, 2, 3]],
    ["compound(<corner>+<middle>)", [0, 1, 12]],
    ["union(<corner>,<middle>-<corner>)", [12]],
    ["COMPOUND -<corner> <middle>", [12]],
    ["intersection(<all cells>,<corner>)", [0, 1]],
    ["none", []],
    ["expand(<middle>)", [6, 7, 8, 11, 12, 13, 16, 17, 18]],
    ["expand[faceseparation, maximumseparation=2](<corner>)", [0, 1, 2, 3, 5, 6, 7, 10, 11]],
    ["DOMAIN OF <corner>", [0, 1, 2, 5, 6]],
    ["surrounds(<middle>)", [7, 11, 13, 17]],
    ["associatedwith(<south>)", [0, 1, 2, 3, 4]],
  ])("%s", (location, expected) => {
    expect(sorted(select("cell", location, "<domain>"))).toEqual(expected);
  });

  test.each([
    ["cell", "withinbox(0,0,0,2,1,0)", 5],
    ["cell", "all PART OF <corner>", 2],
    ["cell", "boundaryof(<corner>)", 3],
    ["face", "associatedwith(<corner>)", 7],
    ["face", "surrounds(<corner>)", 6],
    ["face", "boundaryof(<corner>)", 3],
    ["face", "surrounds(<west>)", 5],
    ["face", "normal(2,0,0)", 5],
    ["face", "normal(1,1,0,0.3)", 10],
    ["node", "associatedwith(<corner>)", 6],
    ["node", "domainof(<corner>)", 2],
    ["node", "boundaryof(<west>)", 6],
  ])("%ss %s", (centring, location, count) => {
    expect(select(centring, location).members.length).toBe(count);
  });

  test("only the last layer of an expand grows again", () => {
    const regions = createRegions(mesh, [
      cells("<seed>", "at(0.5,0.5,0)"),
      cells("<row>", "withinbox(0,0,0,5,1,0)", { parent: "<domain>" }),
      cells("<along>", "expand[maxseparation=2](<seed>)", { parent: "<row>" }),
      cells("<wider>", "expand[faceseparation](<along>)", { parent: "<domain>" }),
    ]);
    expect(sorted(regions.get("<wider>"))).toEqual([0, 1, 2, 3, 7]);
  });

  test("glue partners", () => {
    const glue = [
      { first: "<west>", second: "<east>" },
      { first: "<south>", second: "<north>" },
    ];
    const torus = buildMesh([gridSource(gridText)], { glue });
    const count = (centring, location) => select(centring, location, undefined, torus).members.length;
    expect([count("face", "surrounds(<corner>)"), count("face", "surrounds[noglueface](<corner>)")]).toEqual([9, 6]);
    expect(sorted(select("node", "withinbox[glueface](0,0,0,0,0,0)", undefined, torus))).toEqual([0, 5, 30, 35]);
    expect(sorted(select("cell", "surrounds(<corner>)", undefined, torus))).toEqual([2, 4, 5, 6, 20, 21]);
  });
});

describe("dynamic regions", () => {
  test("are empty at first, and see their own earlier members", () => {
    const more = { type: "transient", initialLocation: "at(2.5,2.5,0)", parent: "<domain>" };
    const regions = createRegions(mesh, [cells("<stain>", "expand[faceseparation](<stain[r=0]>)", more)]);
    const counts = [regions.get("<stain>").members.length];
    for (const initial of [true, false, false]) counts.push(regions.update("<stain>", { initial }).members.length);
    expect(counts).toEqual([0, 1, 5, 13]);
  });

  test("read variables, and are stored on their static ancestor", () => {
    const regions = createRegions(mesh, [
      cells("<inner>", "all", { type: "derived", parent: "<wet>" }),
      cells("<wet>", "variable(<depth>)", { type: "derived", parent: "<corner>" }),
      corner,
    ]);
    const readVariable = (name) => (name === "<depth>" ? { centring: "cell", valueAt: (cell) => cell } : undefined);
    regions.update("<wet>", { readVariable });
    expect(sorted(regions.update("<inner>"))).toEqual([1]);
    expect(regions.get("<inner>").storage).toBe(regions.get("<corner>"));
    expect(() => regions.update("<wet>")).toThrow("no stored variable is named <depth>");
  });
});

test("a supplied region can be an operand", () => {
  const supply = (regions) => new Region("<given>", "cell", mesh.cellCount).assign(regions.get("<corner>").members);
  const regions = createRegions(mesh, [corner, cells("<a>", "compound(<given>)")], {
    supplied: new Map([["<given>", supply]]),
  });
  expect(sorted(regions.get("<a>"))).toEqual([0, 1]);
});

test("a group may have a system region's name only if it has its members too", () => {
  const named = gridSource("line(3,name=domain)");
  expect(createRegions(buildMesh([named])).get("<domain>").members.length).toBe(3);
  expect(() => createRegions(buildMesh([named, gridSource("line(2)")]))).toThrow("rename the group");
});

test("declarations outrank uses, and uses must agree", () => {
  const definitions = [
    { name: "<wire>", centring: "cell" },
    define("face", "<a>", "compound(<b>+<wire>)"),
    cells("<c>", "boundaryof(<d>)"),
  ];
  const demands = Array.from(
    groupCentrings(definitions),
    ([name, { centring, reason }]) => `${name} ${centring} ${reason}`,
  );
  expect(demands).toEqual(["<wire> cell declaration", "<a> face location", "<c> cell location", "<b> face use"]);
  expect(() => groupCentrings(definitions, [{ name: "<b>", centring: "node" }])).toThrow(
    "<b> is used here as a region of faces",
  );
});

test.each([
  [[cells("<a>", "AT 1 1 0")], "region/old-syntax"],
  [[cells("<a>", "at(1,1)")], "region/missing-numbers"],
  [[cells("<a>", "withinbox(5,0,0,0,5,0)")], "region/reversed-box"],
  [[cells("<a>", "none")], "region/empty"],
  [[cells("<west>", "all")], "region/group-replaced"],
  [[cells("<a>", "compound(<middle>)"), middle], "region/later-operand"],
  [[{ name: "<wets>", centring: "face" }], "region/undefined-declaration"],
])("%j draws a warning", (definitions, code) => {
  expect(warningsOf(definitions)).toEqual([code]);
});

test("a misspelt operand is located, with a suggestion", () => {
  expect(refusal([define("face", "<a>", "compound(<west>+<nroth>)")])).toMatchObject({
    code: "region/unknown",
    span: { column: 17, length: 7 },
    help: "did you mean <north>?",
  });
});

test.each([
  [[cells("<a>", "withnbox(0,0,0,1,1,1)")], "region/unknown-operator"],
  [[cells("<a>", "at(1,2,3,4)")], "region/syntax"],
  [[cells("<a>", "at(1/2,0,0)")], "region/syntax"],
  [[cells("<a>", "at(1,2,3")], "region/syntax"],
  [[cells("<a>", "common(<domain>-<domain>)")], "region/syntax"],
  [[cells("<a>", "compound(<domain>+)")], "region/syntax"],
  [[cells("<a>", "expand[(<domain>)")], "region/syntax"],
  [[define("face", "<a>", "at[glueface](1,2,3)")], "region/unknown-option"],
  [[cells("<a>", "normal(1,0,0)")], "region/misused-operator"],
  [[define("face", "<a>", "normal(0,0,0)")], "region/misused-operator"],
  [[cells("<a>", "variable(<v>)")], "region/misused-operator"],
  [[cells("<a>", "compound(<west>)")], "region/centring"],
  [[cells("<a>", "all", { parent: "<west>" })], "region/centring"],
  [[cells("<a>", "surrounds(<west>)")], "region/adjacency"],
  [[cells("<a>", "compound(<cellicells>)")], "region/relative"],
  [[cells("<a>", "compound(<b>)"), cells("<b>", "compound(<a>)")], "region/circular"],
  [[cells("<a>", "all", { parent: "<middle>" }), middle], "region/later-parent"],
  [[cells("<b>", "all", { type: "output" }), cells("<a>", "compound(<b>)")], "region/static-on-dynamic"],
  [[cells("<all cells>", "none")], "region/reserved-name"],
  [[{ name: "<a>", location: "all" }], "region/no-centring"],
  [[{ name: "<west>", parent: "<boundaries>" }], "region/parent-without-location"],
])("%j is refused", (definitions, code) => {
  expect(refusal(definitions)?.code).toBe(code);
});
