import { describe, expect, test } from "vitest";
import { errorsOf, read, shown, underlined } from "./helpers.js";

const refusal = (text) => errorsOf(text).map((error) => [error.code, underlined(error.span)]);

describe("variable options", () => {
  test("the defaults follow type, centring and time level", () => {
    const { model } = read(`
      CELL_UNKNOWN <u>
      CELL_TRANSIENT <u[r=1]> "<u>"
      CELL_TRANSIENT <u[r=2]> "<u[r=1]>"
      CELL_DERIVED <cell> "1"
      FACE_DERIVED <face> "1"
      DERIVED <none> "1"
      FACE_OUTPUT <field> "1"
      OUTPUT <total[r=1]> "1"
      CONSTANT <k> 1`);
    const having = (holds) =>
      model.compounds
        .filter(({ options }) => holds(options))
        .map(({ name }) => name)
        .join(" ");
    expect(having(({ output }) => output)).toBe("<u> <u[r=1]> <cell> <field> <total[r=1]>");
    expect(having(({ stepOutput }) => stepOutput === "update")).toBe("<none> <total[r=1]>");
    expect(having(({ input }) => input)).toBe("<u> <u[r=1]> <u[r=2]>");
  });

  test.each([
    ["UNKNOWN", "", { dynamicMagnitude: false, dynamicMagnitudeMultiplier: 2, timestepRewind: true, check: "none" }],
    ["EQUATION", "", { dynamicMagnitude: true, dynamicMagnitudeMultiplier: 1.1, timestepRewind: false }],
    ["UNKNOWN", "magnitude = 1d2 ,, POSITIVE,", { magnitude: 100, check: "positive" }],
    ["UNKNOWN", "magnitude=3,magnitude=-1,negative,nocheck", { magnitude: undefined, check: "none" }],
    ["UNKNOWN", "magnitude=<c[r=0]>,timesteprewind=.false.", { magnitude: { name: "<c>" }, timestepRewind: false }],
    ["EQUATION", "staticmagnitude,noderiv", { dynamicMagnitude: false, derivative: false }],
    ["DERIVED", "newtstepmin=2,newtstepmax=5,newtstepmax", { newtStepMin: 2, newtStepMax: undefined }],
    ["DERIVED", "timesteprewind,timesteprewindmultiplier=0.5", { timestepRewind: true, timestepRewindMultiplier: 0.5 }],
    ["LOCAL", "bogus,noderivative,ClearOptions,positive", { derivative: true, check: "positive" }],
    ["CONDITION", "stopcondition,bellcondition,stopcondition", { conditions: ["stop", "bell"] }],
    [
      "OUTPUT",
      "componentstepoutputnoupdate,componentoutput,nocomponentoutput",
      { component: { stepOutput: "noupdate", output: false } },
    ],
  ])("%s %s", (type, options, expected) => {
    const { variable } = read(`CONSTANT <c> 1\n${type} <a> "1" ${options}`);
    expect({ magnitude: undefined, ...variable("<a>").options }).toMatchObject(expected);
  });

  test("a later component overrules an earlier one for the compound", () => {
    const text =
      "CELL_CONSTANT <v[l=1]> 1\nCELL_CONSTANT <v[l=2]> 1 output\nVARIABLE <v[l=1]> nocompoundoutput,elementnodedata";
    expect(read(text).compound("<v>").options).toMatchObject({ output: true, elementData: "elementnodedata" });
  });

  test("an option that does not suit is ignored with a warning", () => {
    const { variable, warningCodes } = read("CONSTANT <a> 1 positive,elementdata");
    expect(variable("<a>").options.check).toBe("none");
    expect(warningCodes).toEqual(["input/unsuited-option", "input/unsuited-option"]);
  });

  test.each([
    ["CONSTANT <a> 1 newtstepmax=3", "input/unsuited-option", "newtstepmax"],
    ["UNKNOWN <a> magnitude=<b>\nUNKNOWN <b>", "input/option-value", "magnitude"],
    ["UNKNOWN <a> dynamicmagnitudemultiplier=0.5", "input/option-value", "dynamicmagnitudemultiplier"],
    ["UNKNOWN <a> output=.false.", "input/option-value", "output"],
    ["UNKNOWN <a> positive output", "input/syntax", "output"],
  ])("%s is refused", (text, code, place) => expect(refusal(text)).toEqual([[code, place]]));
});

describe("default and override lists", () => {
  const check = (text) => read(text).variable("<a>").options.check;

  test.each([
    ["DEFAULT_OPTIONS positive\nUNKNOWN <a>", "positive"],
    ["DEFAULT_OPTIONS positive\nUNKNOWN <a> negative", "negative"],
    ["UNKNOWN <a> negative\nDEFAULT_OPTIONS positive\nVARIABLE <a>", "negative"],
    ["OVERRIDE_OPTIONS positive\nUNKNOWN <a> negative", "positive"],
    ["OVERRIDE_OPTIONS positive\nUNKNOWN <a>\nOVERRIDE_OPTION\nVARIABLE <a> negative", "negative"],
    ["UNKNOWN <a>\nOVERRIDE_OPTIONS positive", "none"],
    ["DEFAULT_OPTIONS positive\nDEFAULT_OPTIONS output\nUNKNOWN <a>", "positive"],
    ["DEFAULT_OPTIONS positive\nDEFAULT_OPTIONS cancel\nUNKNOWN <a>", "none"],
    ["DEFAULT_NONE_UNKNOWN_OPTIONS positive\nDEFAULT_OPTIONS negative\nUNKNOWN <a>", "positive"],
    ["DEFAULT_NONE_OPTIONS positive\nDEFAULT_UNKNOWN_OPTIONS negative\nUNKNOWN <a>", "negative"],
    ["OVERRIDE_CELL_OPTIONS positive\nOVERRIDE_REGION_OPTIONS positive\nUNKNOWN <a>", "none"],
  ])("%s", (text, expected) => expect(check(text)).toBe(expected));

  test("pass on to a region only what suits it", () => {
    const { region, warnings } = read(
      'DEFAULT_OPTIONS output,newtstepmax=4\nCELL_DERIVED_REGION <a> "all"\nCELL_REGION <b> "all"',
    );
    expect([region("<a>").options.newtStepMax, region("<b>").options.newtStepMax, warnings]).toEqual([
      4,
      undefined,
      [],
    ]);
  });
});

describe("regions", () => {
  test("later statements change only what they give", () => {
    const { region, model } = read(`
      CELL_TRANSIENT_REGION <a[r=1]> "none" "all" ON <domain cells>
      CONSTANT <k> 1
      FACE_REGION <group>
      REGION <a[r=1]> "variable(<v>)" ON
      FACE_REGION <again> "all"
      REGION <again> "GMSH"
      NODE_NEWTIENT_REGION <n> "all" notimesteprewind
      CELL_REGION <gone> "all"
      REGION <gone> CANCEL`);
    const { initialLocation, location, parent, r, position } = region("<a[r=1]>");
    expect([initialLocation.text, location.text, parent, r, position]).toEqual([
      "none",
      "variable(<v>)",
      undefined,
      1,
      0,
    ]);
    expect(model.regions.map(({ type }) => type)).toEqual(["transient", "gmsh", "gmsh", "newtient"]);
    expect(region("<n>")).toMatchObject({ initialLocation: { text: "all" }, options: { timestepRewind: false } });
    expect([model.transient, model.newtient, region("<group>").position]).toEqual([true, true, 2]);
  });

  test.each([
    ['CELL_REGION <all cells> "all"', "input/system-region", "<all cells>"],
    ['REGION <a> "all"', "input/bad-region", "<a>"],
    ["CELL_REGION <a> ON <domain>", "input/bad-region", "<a>"],
    ["CELL_DERIVED_REGION <a>", "input/bad-region", "<a>"],
    ['CONSTANT <a> 1\nCELL_REGION <a> "all"', "input/bad-region", "<a>"],
    ['CELL_REGION <a> "all" ON <boundaries>', "input/region-centring", "<boundaries>"],
    ['CELL_REGION <a> "all" "none"', "input/syntax", '"none"'],
    ["CELL_REGION <a> at(0,0,0)", "input/syntax", "at(0,0,0)"],
    ['CELL_REGION <a> "all" output', "input/unknown-option", "output"],
    ['CELL_OUTPUT_REGION <a> "all" newtstepmin=1', "input/unsuited-option", "newtstepmin"],
  ])("%s is refused", (text, code, place) => expect(refusal(text)).toEqual([[code, place]]));
});

describe("meshes", () => {
  test("options accumulate by basename, and output comes first", () => {
    const { meshes } = read(`
      READ_GMSH sub/a.msh inputscale=3, inputtranslate[l=2]=2, inputscale[l=1,2]=0.25, centringmeshvtkoutput
      GRID "line(4)" VtuOutput
      MSH_FILE "./sub/a.msh" inputinversescale[l=3]=4, meshinput, outputtranslate=1
      MSH_FILE "old/output.msh" input,nooutput,datoutput,version=4.1,elementdata
      MSH_FILE "pipe/constant/polyMesh"`).model;
    expect(meshes.map(({ basename }) => basename)).toEqual(["output", "a", "grid", "pipe"]);
    expect(meshes[0]).toMatchObject({
      path: "old/output.msh",
      input: { data: true },
      version: "4.1",
      elementData: "elementdata",
    });
    expect(meshes[0].outputs).toEqual({ dat: { data: true, perCentring: false } });
    expect(meshes[1]).toMatchObject({
      input: { data: false, perCentring: false },
      outputs: { vtk: { data: false, perCentring: true } },
      inputTransform: { scale: [3, 0.25, 0, 0, 3, 0, 0, 0, 0.25], translate: [0, 2, 0] },
      outputTransform: { translate: [1, 1, 1] },
    });
    expect(meshes[2]).toMatchObject({ shape: { text: "line(4)" }, outputs: { vtu: { data: true } } });
  });

  test("warnings", () => {
    expect(read('MSH_FILE "old/output.msh"').warningCodes).toEqual(["input/output-not-read"]);
    expect(read("MSH_FILE a.msh vtkouput").warnings[0].help).toBe("did you mean vtkoutput?");
  });

  test("a mirror sets its string for the lines that follow", () => {
    const { model, values } = read(`
      CONSTANT <before> "[<<reflect=2>>]"
      GLUE_FACES <axis> reflect=2
      GLUE_FACES <a> <b> reflect=1,noreflect,notranslate
      CONSTANT <after> "[<<reflect=1>><<reflect=2>>]"`);
    expect(values).toEqual({ "<before>": "[]", "<after>": "[reflect=2]" });
    expect(model.glues.map(({ second, reflect, translate }) => [second.name, reflect, translate])).toEqual([
      ["<axis>", 2, true],
      ["<b>", undefined, false],
    ]);
  });

  test.each([
    ["MSH_FILE a/m.msh\nMSH_FILE b/m.msh", "input/mesh-basename", "b/m.msh"],
    ["MSH_FILE m.msh inputscal=2", "input/unknown-option", "inputscal"],
    ["MSH_FILE m.msh inputinversescale=0", "input/option-value", "inputinversescale"],
    ["GLUE_FACES <a>", "input/glue-to-itself", "<a>"],
    ["GLUE_FACES <a> reflect=4", "input/option-value", "reflect"],
  ])("%s is refused", (text, code, place) => expect(refusal(text)).toEqual([[code, place]]));
});

describe("options of the run", () => {
  test("every spelling reaches its option, and the last wins", () => {
    const { general, solver, kernel, transient } = read(`
      GENERAL timestep=4,NewtResTol=1.d-8,outputstpformat='ES23.15',nooutputdirtouchfiles,meshdetailsfile
      TIMESTEPMAX 14
      ITERRESRELTOL 1e-3
      TRANSIENT  SIMULATION
      GENERAL_OPTION timestepmax=15,timesteprewind,nonewtsteprewind,axisymmetric=Y,checkunits=.true.
      LINEAR_SOLVER "SUITESPARSE_UMF"
      SOLVER_OPTIONS nobackstepping,stickylambda=.false.,lambdamin=1e-3
      KERNEL_OPTIONS kernelmethod=MLS,checkminw=.false.,accuracy=4,minimumminw=.5d0`).model;
    expect(general).toMatchObject({
      timestepStart: 4,
      timestepMax: 15,
      newtResTol: 1e-8,
      iterResRelTol: 1e-3,
      timestepRewind: 1,
    });
    expect(general).toMatchObject({
      outputStpFormat: "es23.15",
      outputDirTouchFiles: false,
      outputStepFile: "timestep",
    });
    expect([general.axisymmetric, general.checkUnits, transient]).toEqual(["y", true, true]);
    expect(solver).toMatchObject({ linearSolver: "direct", backstepping: false, stickyLambda: false, lambdaMin: 1e-3 });
    expect(kernel).toMatchObject({ kernelMethod: "mls", checkMinw: false, accuracy: 4, minimumMinw: 0.5 });
  });

  test.each([
    ["intelpardisoooc hslma28 suitesparseumf sparse", "direct"],
    ["doglegdescent bicg multigrid pardisoiterative", "iterative"],
    ["amg", "amg"],
  ])("solvers %s", (names, expected) => {
    for (const name of names.split(" "))
      expect(read(`SOLVER linearsolver=${name}`).model.solver.linearSolver).toBe(expected);
  });

  test("only the option resets the transient strings, though a variable makes the run transient", () => {
    const { values, model } = read(`
      GENERAL_OPTIONS transientsimulation=.true.
      CONSTANT <on> "<<relsteps>>"
      STEADY-STATE_SIMULATION
      TRANSIENT <t> "1"
      CONSTANT <off> "<<transientflag>>"`);
    expect([values["<on>"], values["<off>"], model.transient]).toEqual(["0,1", "0", true]);
  });

  test("an unknown mode turns the step file off, with a warning", () => {
    const { model, warnings } = read("GENERAL outputstepfile=often");
    expect([model.general.outputStepFile, warnings.length]).toEqual(["off", 1]);
  });

  test.each([
    "GENERAL timestepmax=1.5",
    "GENERAL timesteprewind=2",
    "GENERAL newtsteprewind=1",
    "GENERAL timesteprewindmax=0",
    "GENERAL outputstpformat=%g",
    "SOLVER linearsolver=magic",
    "SOLVER lambdamin=0",
    "KERNEL accuracy=3",
    "TIME_OPTIONS dt=0",
    "TIME_OPTIONS start=2,end=1",
    "TIME_OPTIONS scheme=rk4",
    "PROBE_OPTIONS file=../probes.csv",
  ])("%s is refused", (text) => expect(errorsOf(text).map(({ code }) => code)).toEqual(["input/option-value"]));
});

describe("statements that Arbalest adds", () => {
  test("are read", () => {
    const { model } = read(`
      TIME_OPTIONS scheme=backward,dt=0.1
      TIME_OPTIONS end=2,outputevery=0.5
      PROBE <T mid> [K] "<T>" AT 0.5 -1e-1 nearest
      PROBE_OPTIONS frequency=2
      MESH_MOTION "vector(1,0,0)" ON <top> velocity
      OVERLAP <tank> <body> INTERPOLATE <body outer>
      INTERFACE <a> <b> tolerance=0.2
      CELL_UNKNOWN <u[l=1]>
      EXACT <u[l=:]> "vector(1,2,3)"`);
    expect(model.time).toMatchObject({ scheme: "bdf2", start: 0, dt: 0.1, end: 2, outputEvery: 0.5 });
    expect(model.transient).toBe(true);
    expect(model.probes).toMatchObject([{ name: "<T mid>", units: "K", point: [0.5, -0.1, 0], nearest: true }]);
    expect(model.probeOptions).toEqual({ file: "probes.csv", frequency: 2 });
    expect(model.motions).toMatchObject([{ region: { name: "<top>" }, gives: "velocity" }]);
    expect(model.overlaps).toMatchObject([
      { grids: [{ name: "<tank>" }, { name: "<body>" }], interpolate: [{ name: "<body outer>" }] },
    ]);
    expect(model.interfaces).toMatchObject([{ second: { name: "<b>" }, tolerance: 0.2 }]);
    expect(model.exact.map(({ unknown, pick }) => [unknown.name, pick])).toEqual([["<u[l=1]>", [1]]]);
    expect(shown(model.variables[0].value)).toBe("vector(1,2,3)");
  });

  test.each([
    ['PROBE <a> "1" 0 0 0', "input/syntax", "0"],
    ['CONSTANT <a> 1\nPROBE <a> "1" AT 0', "input/bad-name", "<a>"],
    ['CONSTANT <a> 1\nEXACT <a> "1"', "input/exact-without-unknown", "<a>"],
    ["OVERLAP <a> INTERPOLATE <b>", "input/syntax", "INTERPOLATE"],
    ["INTERFACE <a> <a>", "input/interface-to-itself", "<a>"],
    ['MESH_MOTION "0" ON <a> speed', "input/unknown-option", "speed"],
  ])("%s is refused", (text, code, place) => expect(refusal(text)).toEqual([[code, place]]));
});

test("statements that speak to people", () => {
  const { model, printed, warningCodes } = read(`
    INFO_TITLE "A"
    INFO_TITLE+ ', "B"'
    INFO_TITLE- ignored
    INFO_AUTHOR- me
    INFO "hello"
    WARNING careful
    VERSION 0.3
    VERSION 0.7
    EXTERNALS "a.f90" "b.f90"`);
  expect(model.info).toMatchObject({ title: 'A, "B"', author: "me" });
  expect(printed).toEqual(["case.arb: hello"]);
  expect(warningCodes).toEqual(["input/warning-statement", "input/newer-version", "input/externals-ignored"]);
  expect(errorsOf('ERROR "no good"\nnot read').map(({ message }) => message)).toEqual(["no good"]);
  expect(refusal("INFO_TITLE two words")).toEqual([["input/syntax", "words"]]);
});
