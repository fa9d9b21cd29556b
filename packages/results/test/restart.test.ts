import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { pentagonalPrisms } from "./polyhedra.js";
import { scratchFolder, thrownBy, withCode } from "./scratch.js";
import { setUp, writeOnce } from "./small-run.js";

const VARIABLES = `
CELL_UNKNOWN <T> "0" ON <allcells>
CELL_UNKNOWN <u[l=1]> "0" ON <domain>
CELL_UNKNOWN <u[l=3]> "0" ON <domain> elementnodedata
CELL_UNKNOWN <P[l=1,2,3]> "0" ON <domain>
FACE_UNKNOWN <flux> "0" ON <allfaces>
NODE_UNKNOWN <lift> "0" ON <allnodes>
NONE_UNKNOWN <level> "0"
`;
const PREVIOUS = 'MSH_FILE "output/previous/output.msh" input';
const SAVED = 'MSH_FILE "output/output.msh" input';
const geometry = ({ mesh }) => [mesh.nodeX, mesh.cellX, mesh.faceX, mesh.faceNormal, mesh.faceDown, mesh.faceUp];
const valuesOf = (run) => Object.fromEntries([...run.stored].map(([name, { values }]) => [name, values]));

function edit(folder, from, to) {
  const path = join(folder, "output/output.msh");
  const text = fs.readFileSync(path, "utf8");
  expect(text).toMatch(from);
  fs.writeFileSync(path, text.replace(from, to));
}

describe("a restart has the same mesh, numbering and values, to the last bit", () => {
  test.each([
    ["a line", 'GRID "line(5)"'],
    ["a disk", 'GRID "disk(3)"'],
    ["a box", 'GRID "box(2,3,2)"'],
    ["meshes of three dimensions", 'GRID "line(3,name=a)"\nGRID "box(2,1,1,name=b)"\nGRID "rectangle(2,2,name=c)"'],
    ["polyhedra", 'MSH_FILE "constant/polyMesh"'],
    ["polyhedra beside a grid", 'GRID "rectangle(2,2)"\nMSH_FILE "constant/polyMesh"'],
    ["format 4.1", 'GRID "rectangle(3,2)"\nGRID "line(2,name=a)"\nMSH_FILE "output/output.msh" version=4.1'],
  ])("on %s", (_, meshes) => {
    const folder = scratchFolder();
    const first = writeOnce(folder, meshes + VARIABLES, { source: pentagonalPrisms() });
    const second = setUp(folder, PREVIOUS + VARIABLES);
    expect(second.restart().step).toBeUndefined();
    expect(geometry(second)).toEqual(geometry(first));
    expect(valuesOf(second)).toEqual(valuesOf(first));
    for (const { name, members } of first.mesh.groups) {
      expect(second.regions.get(name).members.toSorted(), name).toEqual(members.toSorted());
    }
    expect(second.warnings).toEqual([]);
  });

  test("from a centring set, with glue", () => {
    const folder = scratchFolder();
    const rest = `\nGLUE_FACES <west> <east>${VARIABLES}`;
    const first = writeOnce(folder, `GRID "rectangle(4,3)"\nMSH_FILE "output/output.msh" centringoutput${rest}`);
    const second = setUp(folder, `MSH_FILE "output/previous/output.msh" centringinput${rest}`);
    second.restart();
    expect(geometry(second)).toEqual(geometry(first));
    expect(valuesOf(second)).toEqual(valuesOf(first));
  });

  test("in hole cells, which the data blocks leave out", () => {
    const folder = scratchFolder();
    const first = writeOnce(folder, `GRID "line(3)"${VARIABLES}`, { holes: Uint8Array.of(0, 1, 0, 0, 0) });
    expect(first.read("output.msh")).toMatch(/"<T>"\n0\n3\n0\n1\n4\n1 .*\n3 /);
    const second = setUp(folder, PREVIOUS + VARIABLES);
    second.restart();
    expect(valuesOf(second)).toEqual(valuesOf(first));
  });

  test("with no mesh", () => {
    const folder = scratchFolder();
    const first = writeOnce(folder, 'NONE_UNKNOWN <a> "0"');
    const second = setUp(folder, `${PREVIOUS}\nNONE_UNKNOWN <a> "0"`);
    second.restart();
    expect(valuesOf(second)).toEqual(valuesOf(first));
  });
});

test("a curved boundary is still on its circle after a restart", () => {
  const folder = scratchFolder();
  const input = `\nKERNEL_OPTIONS accuracy=4${VARIABLES}`;
  writeOnce(folder, `GRID "line(2,name=a)"\nGRID "disk(2)"\nMSH_FILE "output/output.msh" outputscale=3${input}`);
  const { mesh, regions } = setUp(folder, PREVIOUS + input);
  const radii = Array.from(regions.get("<outer>").members, (face) =>
    Math.hypot(...mesh.faceX.subarray(3 * face, 3 * face + 3)),
  );
  expect(radii.length).toBeGreaterThan(3);
  for (const radius of radii) expect(radius).toBeCloseTo(3, 13);
});

test("a saved region is a group of the mesh, unless the input defines it again", () => {
  const folder = scratchFolder();
  const region = (box) => `\nCELL_REGION <left> "withinbox(${box})" ON <domain>`;
  writeOnce(folder, `GRID "line(4)"${region("0,0,0,0.5,0,0")}`);
  const asSaved = setUp(folder, PREVIOUS);
  asSaved.folder.close();
  const redefined = setUp(folder, PREVIOUS + region("0,0,0,0.3,0,0"));
  expect([asSaved, redefined].map((run) => run.regions.get("<left>").members.join())).toEqual(["0,1", "0"]);
  expect(redefined.warnings).toEqual([]);
});

test("extra state and the time step come back", () => {
  const folder = scratchFolder();
  const input = `\nGENERAL_OPTIONS transientsimulation${VARIABLES}`;
  const first = setUp(folder, `GRID "rectangle(3,2)"${input}`).fill();
  const fields = [...first.stored].map(([name, stored]) => ({ ...stored, name: `old $End${name}` }));
  const numbers = { steps: [0.1, -0, Infinity] };
  first.open().writeOutput({ timestep: 12, newtstep: 3 }, { state: { fields, numbers } });
  first.folder.close();

  const second = setUp(folder, `MSH_FILE "output/previous/output.12.msh"${input}`);
  const restart = second.restart();
  expect([restart.step, restart.numbers("steps"), restart.numbers("other")]).toEqual([12, numbers.steps, undefined]);
  for (const [k, { region, values }] of [...second.stored.values()].entries()) {
    const field = { name: fields[k].name, region, values: new Float64Array(values.length) };
    expect(restart.stateField(field)).toBe(true);
    expect(field.values).toEqual(fields[k].values);
  }
  expect(restart.stateField({ name: "unknown", values: new Float64Array(1) })).toBe(false);
});

test("a file from inside a time step gives that step, with a warning", () => {
  const folder = scratchFolder();
  const input = `\nGENERAL_OPTIONS transientsimulation${VARIABLES}`;
  writeOnce(folder, `GRID "line(2)"${input}`, {
    step: { timestep: 12, newtstep: 3 },
    occasion: { intermediate: true },
  });
  const second = setUp(folder, `MSH_FILE "output/latest.output.msh"${input}`);
  expect(second.restart().step).toBe(12);
  expect(second.warnings).toMatchObject([{ code: "restart/unfinished-step" }]);
});

test("rounded values at nodes are averaged back to the centres", () => {
  const folder = scratchFolder();
  const first = writeOnce(folder, `GRID "disk(3)"\nGENERAL_OPTIONS outputmshformat='g15.8'${VARIABLES}`);
  expect(first.read("output.msh")).not.toContain('"exact"');
  const second = setUp(folder, PREVIOUS + VARIABLES);
  second.restart();
  const errors = valuesOf(first)["<T>"].map((value, cell) => Math.abs(value - valuesOf(second)["<T>"][cell]));
  expect(Math.max(...errors)).toBeGreaterThan(0);
  expect(Math.max(...errors)).toBeLessThan(1e-8);
});

describe("in a file that was edited", () => {
  const T = '\nCELL_UNKNOWN <T> "0" ON <allcells>';
  const FIRST_ROW = /(?<=\$ElementNodeData\n(?:.*\n){7}).*/;
  function edited(from, to, variables = T) {
    const folder = scratchFolder();
    writeOnce(folder, `GRID "line(2)"${T}`);
    edit(folder, from, to);
    return () => {
      const run = setUp(folder, SAVED + variables);
      run.restart();
      return run;
    };
  }

  test("the edit wins over the exact copy", () => {
    expect(valuesOf(edited(FIRST_ROW, "1 2 10 20")())["<T>"][0]).toBeCloseTo(15, 12);
  });

  test.each([
    ["restart/unknown-element", FIRST_ROW, "99 2 10 20"],
    ["restart/node-count", FIRST_ROW, "1 3 10 20 30"],
    ["msh/syntax", FIRST_ROW, "1 2 10 twenty"],
    ["restart/newer-format", '"format":1', '"format":2'],
    ["restart/damaged", /\*d\n./, "*d\n"],
  ])("%s is refused", (code, from, to) => {
    expect(thrownBy(edited(from, to))).toMatchObject(withCode(code));
  });

  test("a name without brackets still matches", () => {
    expect(valuesOf(edited('\n"<T>"', '\n"T"')())["<T>"][0]).not.toBe(0);
  });

  test.each(['\nCELL_UNKNOWN <T[l=1]> "0" ON <allcells>', '\nFACE_UNKNOWN <T> "0" ON <allfaces>'])(
    "a block that does not fit %s is skipped with a warning",
    (variables) => {
      const run = edited("$Nodes", "$Nodes", variables)();
      expect(run.warnings).toMatchObject([{ code: "restart/block-skipped" }]);
      expect(Object.values(valuesOf(run))[0].some(Boolean)).toBe(false);
    },
  );
});

test("only variables with input are read, and only on their region", () => {
  const folder = scratchFolder();
  const variables = (a, b, c) =>
    `\nCELL_UNKNOWN <a> "0" ON ${a}\nCELL_UNKNOWN <b> "0" ON <allcells> ${b}\nCELL_OUTPUT <c> "0" ON <allcells> ${c}`;
  writeOnce(folder, `GRID "line(2)"${variables("<allcells>", "", "")}`, { fill: () => 1 });
  const second = setUp(folder, PREVIOUS + variables("<domain>", "noinput", "input"));
  second.restart();
  expect(Object.values(valuesOf(second)).map((values) => values.join(""))).toEqual(["1100", "0000", "1111"]);
  second.folder.close();
  const meshAlone = setUp(folder, `MSH_FILE "output/output.msh" meshinput${variables("<domain>", "", "")}`);
  meshAlone.restart();
  expect(valuesOf(meshAlone)["<a>"].join("")).toBe("0000");
});

test("a missing file is named, with the nearest that exists", () => {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, "channel.msh"), "");
  const error = thrownBy(() => setUp(folder, 'MSH_FILE "chanel.msh"'));
  expect(error.diagnostics).toMatchObject([
    { code: "mesh/cannot-read", span: { line: 1 }, help: "did you mean channel.msh?" },
  ]);
});

// The file must never be written anew: it stands for the results that users already have.
test("a stored file of format version 1 still opens", () => {
  const path = join(import.meta.dirname, "fixtures/format-1.msh");
  const run = setUp(scratchFolder(), `MSH_FILE "${path}"\nGENERAL_OPTIONS transientsimulation${VARIABLES}`);
  const restart = run.restart();
  const read = structuredClone(valuesOf(run));
  expect(run.mesh.parts.map(({ dimension, domainCellCount }) => [dimension, domainCellCount])).toEqual([
    [2, 2],
    [3, 2],
  ]);
  expect([restart.step, restart.numbers("step sizes")]).toEqual([3, [0.1, 0.2]]);
  const history = { ...run.stored.get("<T>"), name: "history", values: new Float64Array(run.mesh.cellCount) };
  expect(restart.stateField(history)).toBe(true);
  expect(history.values).toEqual(read["<T>"]);
  run.fill((x, y, z, k) => k + x + 2 * y + 4 * z);
  for (const [name, values] of Object.entries(valuesOf(run))) {
    expect([...read[name]], name).toEqual(Array.from(values, (value) => expect.closeTo(value, 12)));
  }
});
