import { describe, expect, test } from "vitest";
import { counter, failure, solve, squareRoot } from "./helpers.js";

describe("passes", () => {
  test("transients start from r = 0 upward and are updated downward, whatever their order in the file", async () => {
    const { run } = await solve(`
      GENERAL_OPTIONS timestepmax=5
      NONE_TRANSIENT <f> "1" "<f[r=1]>+<f[r=2]>"
      NONE_TRANSIENT <f[r=2]> "<f[r=1]>"
      NONE_TRANSIENT <f[r=1]> "<f>"`);
    expect([run.value("f"), run.value("f[r=1]"), run.value("f[r=2]")]).toEqual([13, 8, 5]);
  });

  test("a transient sees the new value of an earlier one and the old value of a later one", async () => {
    const { run } = await solve(`GENERAL_OPTIONS timestepmax=3
      NONE_TRANSIENT <before> "<n>"\n${counter}\nNONE_TRANSIENT <after> "<n>"`);
    expect([run.value("before"), run.value("after")]).toEqual([2, 3]);
  });

  test("the transient pass sees the last loop's step count, and the largest residual", async () => {
    const { run } = await solve(`${squareRoot}
      GENERAL_OPTIONS timestepmax=2
      NONE_TRANSIENT <steps> "<newtstep>"
      NONE_TRANSIENT <residual> "<newtres>"
      NONE_TRANSIENT <converged> "<newtstepconverged>"`);
    expect(run.outputs()).toMatchObject({ "<steps>": 4, "<residual>": Number.MAX_VALUE, "<converged>": 1 });
  });

  test("a lagged coefficient is consistent at the end, and starts again in each time step", async () => {
    const { run } = await solve(`
      GENERAL_OPTIONS transientsimulation,timestepmax=2
      NONE_UNKNOWN <x> "1"
      NONE_NEWTIENT <lagged> "<x>"
      NONE_NEWTIENT <updates[r=1]> "<updates>"
      NONE_NEWTIENT <updates> "0" "<updates[r=1]>+1"
      NONE_EQUATION <fixed point> "<x>-cos(<lagged>)"`);
    expect(run.value("x")).toBeCloseTo(0.7390851332, 9);
    expect(run.value("updates")).toBe(1);
  });

  test("a derived keeps its value, with no derivative, outside its Newton-step window", async () => {
    const { run } = await solve(`
      NONE_UNKNOWN <x> "1"
      NONE_DERIVED <half> "<x>/2" newtstepmax=0
      NONE_DERIVED <late> "<newtstep>" newtstepmin=50
      NONE_EQUATION <balance> "<x>-<half>-3"`);
    expect([run.value("half"), run.value("late")]).toEqual([0.5, 0]);
    expect(run.value("x")).toBeCloseTo(3.5, 12);
  });

  test("an unknown region follows every change of the unknowns", async () => {
    const { run } = await solve(`
      GRID "line(10)"
      CELL_UNKNOWN <u> "-1" ON <domain>
      CELL_UNKNOWN_REGION <wet> "variable(<u>)" ON <domain>
      CELL_EQUATION <level> "<u>-<cellx[l=1]>+0.3"
      NONE_OUTPUT <count> "cellsum(1,<wet>)"`);
    expect(run.value("count")).toBe(7);
  });

  test("expressions can read the Newton update and the magnitudes", async () => {
    const { run } = await solve(`
      NONE_UNKNOWN <x> "4"
      NONE_EQUATION <line> "3*<x>-3"
      NONE_OUTPUT <update> "nonenewtonupdate(<x>)"
      NONE_OUTPUT <scale> "nonemagnitude(<line>)"`);
    expect([run.value("update"), run.value("scale")]).toEqual([-3, 12]);
  });
});

describe("limits of the time loop", () => {
  const stopAtTwo = `NONE_CONDITION <done> "<n>-1.5" stopcondition`;
  test.each([
    ["timestepmax=3", "", 3],
    ["timestepmax=9", stopAtTwo, 2],
    ["timestepmax=3,timestepmin=5", stopAtTwo, 5],
    ["timestepstart=10,timestepmax=12", "", 2],
    ["timestepstart=10,timestepmax=0,timestepadditional=4", "", 4],
    ["timestepmax=9", `NONE_CONDITION <done> "1" stopcondition`, 0],
  ])("%s %s", async (options, more, steps) => {
    const { run } = await solve(`GENERAL_OPTIONS ${options}\n${counter}\n${more}`);
    expect(run.value("n")).toBe(steps);
  });
});

describe("options of the Newton loop", () => {
  const steps = async (options, text = squareRoot) => (await solve(`${text}\n${options}`)).events("newton");
  const arctangent = `NONE_UNKNOWN <x> "10"\nNONE_EQUATION <angle> "atan(<x>)"`;

  test("newtrestol, newtstepmin and newtstepstart", async () => {
    expect(await steps("")).toHaveLength(4);
    expect(await steps("GENERAL_OPTIONS newtrestol=1e-2")).toHaveLength(2);
    expect(await steps("GENERAL_OPTIONS newtstepmin=7")).toHaveLength(7);
    expect(await steps("GENERAL_OPTIONS newtstepmin=0")).toHaveLength(4);
    expect((await steps("GENERAL_OPTIONS newtstepstart=20")).at(-1).step).toBe(24);
  });

  test("iterrestol, iterresreltol and iterstepmax reach the linear solver", async () => {
    const plate = `GRID "rectangle(72,72)"
      SOLVER_OPTIONS linearsolver=amg
      CELL_UNKNOWN <T> "1"
      CELL_EQUATION <heat> "laplacian(<T>)+1"
      FACE_EQUATION <walls> "<T>"`;
    const solves = async (options) => (await steps(`GENERAL_OPTIONS ${options}`, plate)).map(({ linear }) => linear);
    const [tight, ...more] = await solves("iterrestol=1e-13");
    expect([tight.residual <= 1e-13, more]).toEqual([true, []]);
    expect((await solves("iterresreltol=0.01")).length).toBeGreaterThan(2);
    expect(Math.max(...(await solves("iterstepmax=3")).map(({ iterations }) => iterations))).toBe(3);
  });

  test("the false-root rule and the weighting of large errors can be switched", async () => {
    const rootless = `NONE_UNKNOWN <x> "3"\nNONE_EQUATION <e> "<x>^2+2"\nGENERAL_OPTIONS newtstepmax=40`;
    expect((await failure(rootless)).code).toBe("run/not-converged");
    expect((await failure(`${rootless}\nSOLVER_OPTIONS nolambdalimitfalseroot`)).code).toBe("run/stalled");
    // Of the two equations one is left with a = 1/8, and so R = a (2 a + 1) / (a + 1) / √2.
    const two = `${squareRoot}NONE_UNKNOWN <y> "1"\nNONE_EQUATION <met> "<y>-1"`;
    const [{ residual }] = await steps("SOLVER_OPTIONS weightlargeequationerrors", two);
    expect(residual).toBeCloseTo(10 / 72 / Math.SQRT2, 12);
  });

  test("a steady loop that gets nowhere warns once, long before it ends", async () => {
    const warningsOf = async (text) => {
      const codes = [];
      const onEvent = (event) => event.type === "warning" && codes.push(event.diagnostic.code);
      await failure(text, { onEvent });
      return codes;
    };
    const rootless = (steps) =>
      `NONE_UNKNOWN <x> "3"\nNONE_EQUATION <e> "<x>^2+2"\nGENERAL_OPTIONS newtstepmax=${steps}`;
    expect(await warningsOf(rootless(25))).toEqual([]);
    expect(await warningsOf(rootless(100))).toEqual(["run/stagnating"]);
  });

  test("a convergence condition ends the loop sooner", async () => {
    expect(await steps(`NONE_CONDITION <near> "0.1-abs(<x>-1.41)" convergencecondition`)).toHaveLength(1);
  });

  test("backstepping, stickylambda, lambdamin and caution", async () => {
    const secondStart = async (options) => {
      const { lambda, trials } = (await steps(`SOLVER_OPTIONS ${options}`, arctangent))[1];
      return lambda * 2 ** (trials - 1);
    };
    expect(await secondStart("stickylambda")).toBe(1 / 4);
    expect(await secondStart("stickylambdaincrease=2")).toBe(1 / 2);
    expect(await secondStart("nostickylambda")).toBe(1);
    expect((await failure(`${arctangent}\nSOLVER_OPTIONS nobackstepping`)).kind).toBe("run");
    expect((await failure(`${arctangent}\nSOLVER_OPTIONS lambdamin=0.2`)).code).toBe("run/stalled");
    expect((await steps("SOLVER_OPTIONS lambdalimitcautiously"))[0].lambda).toBe(1 / 32);
  });

  test("magnitudes come from numbers and from constants", async () => {
    const { run } = await solve(`
      CONSTANT <size> -50
      NONE_UNKNOWN <x> "1" magnitude=<size>
      NONE_EQUATION <line> "<x>-2" magnitude=11,dynamicmagnitudemultiplier=2
      NONE_OUTPUT <of x> "nonemagnitude(<x>)"
      NONE_OUTPUT <of line> "nonemagnitude(<line>)"`);
    expect([run.value("of x"), run.value("of line")]).toEqual([50, 22]);
  });

  test("an unknown that ends far above its first guess converges, and one far below draws a warning", async () => {
    const large = await solve(`GRID "line(7)"
      GENERAL_OPTIONS newtstepmax=10
      CELL_UNKNOWN <p> "0"
      CELL_EQUATION <flow> "laplacian(<p>)"
      FACE_EQUATION <ends> "<p>-1e9*(0.3+<facex[l=1]>)"`);
    expect(large.run.field("p").values[3] / 0.8e9).toBeCloseTo(1, 12);
    const tiny = `NONE_UNKNOWN <c> "0"\nNONE_EQUATION <e> "<c>+1e12*<c>^2-2e-12"`;
    expect((await solve(tiny)).warnings()).toContain("run/magnitude-too-large");
    const scaled = await solve(`${tiny}\nVARIABLE <c> magnitude=1e-12`);
    expect(scaled.warnings()).not.toContain("run/magnitude-too-large");
    expect(scaled.run.value("c") * 1e12).toBeCloseTo(1, 9);
  });

  test("a sign check shortens the step, on an unknown or on a local", async () => {
    const cubic = `NONE_UNKNOWN <x> "10"\nNONE_EQUATION <e> "log(abs(<x>))"`;
    expect((await solve(cubic)).run.value("x")).toBeCloseTo(-1, 9);
    expect((await solve(`${cubic}\nVARIABLE <x> positive`)).run.value("x")).toBeCloseTo(1, 9);
    expect((await solve(`${cubic}\nNONE_LOCAL <minus> "-<x>" negative`)).run.value("x")).toBeCloseTo(1, 9);
  });

  test("bell conditions and checksolutionaccuracy are reported", async () => {
    const job = await solve(
      `${squareRoot}\nNONE_CONDITION <ring> "1" bellcondition\nSOLVER_OPTIONS checksolutionaccuracy`,
    );
    expect([job.events("bell").length, job.events("message").length]).toEqual([1, 4]);
  });
});

describe("rewinds", () => {
  const clock = `
    NONE_TRANSIENT <dt[r=1]> "<dt>"
    NONE_TRANSIENT <t[r=1]> "<t>"
    NONE_TRANSIENT <dt> "1" "<dt[r=1]>" timesteprewindmultiplier=0.5
    NONE_TRANSIENT <t> "0" "<t[r=1]>+<dt>"`;

  test("multipliers compound until the condition is false", async () => {
    const job = await solve(
      `${clock}
      GENERAL_OPTIONS timesteprewind=1,timestepmax=2
      NONE_CONDITION <too long> "<dt>-0.2" timesteprewindcondition`,
      { files: true },
    );
    expect(job.column("<t>")).toEqual([0, 0.125, 0.25]);
    expect(job.events("retry")).toHaveLength(3);
  });

  test("the oldest state is restored, so step numbers repeat", async () => {
    const job = await solve(
      `${clock}
      GENERAL_OPTIONS timesteprewind=2,timestepmax=4
      NONE_CONDITION <late> "min(<t>-2.5,<dt>-0.75)" timesteprewindcondition`,
      { files: true },
    );
    expect(job.column("<timestep>")).toEqual([0, 1, 2, 2, 3, 4]);
    expect(job.column("<t>")).toEqual([0, 1, 2, 1.5, 2, 2.5]);
  });

  test("at the limit the step stands", async () => {
    const { run } = await solve(`${clock}
      GENERAL_OPTIONS timesteprewind=1,timesteprewindmax=2,timestepmax=1
      NONE_CONDITION <always> "1" timesteprewindcondition`);
    expect(run.value("t")).toBe(0.25);
  });

  test("a rewind rescues a failed check, and limits the Newton steps while it can", async () => {
    const rescued = await solve(`${clock}
      GENERAL_OPTIONS timesteprewind=1,timestepmax=1
      NONE_DERIVED <root> "sqrt(0.3-<t>)"
      NONE_CONDITION <failed> "<newtstepfailed>" timesteprewindcondition`);
    expect(rescued.run.value("t")).toBe(0.25);
    const limited = await solve(`${clock}${squareRoot}
      GENERAL_OPTIONS timesteprewind=1,timestepmax=1,timesteprewindmax=1,newtstepmaxiftimesteprewind=2
      NONE_CONDITION <slow> "1-<newtstepconverged>" timesteprewindcondition`);
    expect(limited.events("newton").map(({ step }) => step)).toEqual([1, 2, 1, 2, 3, 4]);
  });
});

test("a bare number on a constant region is given once the region has its members", async () => {
  const { run } = await solve(`
    GRID "line(4)"
    CELL_CONSTANT_REGION <left> "withinbox(0,0,0,0.5,0,0)" ON <domain>
    CELL_CONSTANT <k> 3 ON <left>
    NONE_OUTPUT <total> "cellsum(<k>,<domain>)"`);
  expect(run.value("<total>")).toBe(6);
});
