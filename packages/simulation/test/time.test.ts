import { describe, expect, test } from "vitest";
import { failure, largestDifference, scratchFolder, solve } from "./helpers.js";

const orders = { euler: 1, bdf2: 2, bdf3: 3, bdf4: 4, cranknicolson: 2, explicit: 1, pc2: 2 };
const schemes = Object.keys(orders);
const tight = "GENERAL_OPTIONS newtrestol=1e-14";

// y = exp(sin t), through a nonlinear quantity, a factor that varies, and a constraint that starts out unmet.
const growth = `${tight}
  NONE_UNKNOWN <y> "1"
  NONE_UNKNOWN <z> "5"
  NONE_EQUATION <growth> "(1+<y>)*ddt(<y>^2)-2*cos(<time>)*<z>*(1+<y>)"
  NONE_EQUATION <tie> "<z>-<y>^2"
  NONE_OUTPUT <error> "abs(<y>-exp(sin(<time>)))"`;

// x = exp(−t/2) (cos 2t + sin 2t)
const oscillator = `${tight}
  NONE_UNKNOWN <x> "1"
  NONE_EQUATION <spring> "d2dt2(2,<x>,rate=1.5)+2*ddt(<x>)+8.5*<x>"
  NONE_OUTPUT <error> "abs(<x>-exp(-<time>/2)*(cos(2*<time>)+sin(2*<time>)))"`;

async function observedOrder(input) {
  const [coarse, fine] = [await solve(input(1 / 40)), await solve(input(1 / 80))];
  return Math.log2(coarse.run.value("error") / fine.run.value("error"));
}

describe.each(schemes)("%s", (scheme) => {
  const options = (more) => `TIME_OPTIONS scheme=${scheme},${more}\n`;

  test("has its order", async () => {
    expect(await observedOrder((dt) => options(`dt=${dt},end=1`) + growth)).toBeCloseTo(orders[scheme], 0);
  });

  test("has its order when the derivative is divided by something", async () => {
    const divided = growth.replace("(1+<y>)*ddt(<y>^2)-2*cos(<time>)*<z>*(1+<y>)", "ddt(<y>)/<y>-cos(<time>)");
    expect(await observedOrder((dt) => options(`dt=${dt},end=1`) + divided)).toBeCloseTo(orders[scheme], 0);
  });

  test("has its order for second derivatives", async () => {
    expect(await observedOrder((dt) => options(`dt=${dt},end=1`) + oscillator)).toBeCloseTo(orders[scheme], 0);
  });

  test("has its order when the step changes at every step", async () => {
    // The Courant number of a passive field sets the step, which swings by a factor of 3 and jitters by a fifth.
    const pacemaker = `GRID "line(1)"
      CELL_UNKNOWN <c> "1"
      NONE_LOCAL <speed> "(2+sin(9*<time>))*(1+0.1*cos(<pi>*<timestep>))"
      CELL_EQUATION <carried> "ddt(<c>)+div[upwind](flux(vector(<speed>,0,0)),<c>)"
      FACE_EQUATION <ends> "<c>-1"`;
    const input = (dt) => `${options(`cfl=${dt},end=1`)}${growth}\n${pacemaker}`;
    const sizes = (await solve(input(1 / 40))).events("timestep").map(({ dt }) => dt);
    expect(Math.max(...sizes) / Math.min(...sizes)).toBeGreaterThan(2.5);
    expect(await observedOrder(input)).toBeCloseTo(orders[scheme], 0);
  });

  test("has an error that follows the tolerance", async () => {
    const linear = growth.replace(/<growth> .*/, `<growth> "ddt(<y>)-cos(<time>)*<y>"`);
    const run = async (tolerance) => (await solve(options(`tolerance=${tolerance},end=1`) + linear)).run;
    const [loose, strict] = [await run(1e-4), await run(1e-6)];
    expect(strict.value("error")).toBeLessThan(loose.value("error") / 5);
    expect(strict.value("error")).toBeLessThan(3 * strict.timestep * 1e-6);
    expect(strict.timestep).toBeLessThan(orders[scheme] === 1 ? 1000 : 200);
  });

  test.each(["dt=0.002", "tolerance=1e-5,dtmax=0.002"])("restarts exactly with %s", async (control) => {
    const equations = (end) => `${options(`${control},outputevery=0.01,end=${end}`)}
      CELL_UNKNOWN <T> "1+sin(3*<cellx[l=1]>)*<cellx[l=2]>"
      CELL_EQUATION <heat> "ddt(<T>^2)-laplacian(<T>,<T>)+old(<T>)-<x>"
      FACE_EQUATION <walls> "<T>-1-<time>"
      NONE_UNKNOWN <x> "1"
      NONE_EQUATION <spring> "d2dt2(<x>,rate=1)+400*<x>"`;
    const grid = `GRID "rectangle(4,3)"\n`;
    const unbroken = await solve(grid + equations(0.02));
    const files = scratchFolder();
    const { timestep } = (await solve(grid + equations(0.01), { files })).run;
    const resumed = await solve(`MSH_FILE "output/previous/output.${timestep}.msh"\n${equations(0.02)}`, { files });
    expect([resumed.run.timestep, resumed.warnings()]).toEqual([unbroken.run.timestep, []]);
    expect(largestDifference(resumed.run.field("T").values, unbroken.run.field("T").values)).toBeLessThan(1e-14);
  });
});

describe("steps", () => {
  const decay = `NONE_UNKNOWN <y> "1"\nNONE_EQUATION <decay> "ddt(<y>)+<y>"`;

  test("land on the output times and on the end", async () => {
    const job = await solve(`TIME_OPTIONS start=1,dt=0.1,outputevery=0.25,end=1.6\n${decay}`, { files: true });
    const times = job.events("timestep").map(({ time }) => time);
    expect([times[2], times[5], times.at(-1)]).toEqual([1.25, 1.5, 1.6]);
    expect(job.fieldFiles()).toEqual(["output.0.msh", "output.3.msh", "output.6.msh", "output.7.msh"]);
  });

  test("are halved after a failure, and grow again", async () => {
    const job = await solve(`TIME_OPTIONS scheme=euler,dt=0.5,end=2
      NONE_UNKNOWN <y> "1"
      NONE_EQUATION <e> "ddt(<y>)-noneif(0.6-<time>,<y>^2,0)"`);
    // A step h from y has a solution only if 4 h y ≤ 1.
    const sizes = job.events("timestep").map(({ dt }) => dt);
    expect(job.events("retry").length).toBeGreaterThan(0);
    expect(sizes[0]).toBeLessThanOrEqual(0.25);
    expect([Math.max(...sizes) > 0.3, job.run.time]).toEqual([true, 2]);
  });

  test("are not shortened because an extrapolated first guess is negative", async () => {
    const job = await solve(
      `TIME_OPTIONS scheme=euler,dt=1,end=5\nNONE_UNKNOWN <y> "1" positive\nNONE_EQUATION <e> "ddt(<y>)+3*<y>"`,
    );
    expect([job.run.timestep, job.events("retry")]).toEqual([5, []]);
    expect(job.run.value("y")).toBeCloseTo(4 ** -5, 14);
  });

  test("a solution that blows up ends with the last good state", async () => {
    const job = await failure(
      `TIME_OPTIONS tolerance=1e-3,end=2\nNONE_UNKNOWN <y> "1"\nNONE_EQUATION <e> "ddt(<y>)-<y>^2"`,
    );
    expect(job.run.time).toBeCloseTo(1, 1);
    expect(job.text).toContain("the state before it is kept");
  });

  const transport = (equation) => `GRID "line(10)"
    CELL_UNKNOWN <c> "<cellx[l=1]>"
    CELL_DERIVED <heat> "4*<c>"
    CELL_EQUATION <balance> "${equation}"
    FACE_EQUATION <ends> "<c>"`;
  test.each([
    ["bdf2", "ddt(<c>)+div[upwind](flux(vector(2,0,0)),<c>)-laplacian(<c>)", 0.05],
    ["bdf2", "ddt(<heat>)+3*div[upwind](flux(vector(2,0,0)),<c>)", (4 / 6) * 0.1],
    // The cell at a wall has one neighbour at half the distance.
    ["explicit", "2*ddt(<c>)-5*laplacian(0.1,<c>)", 2 / (0.5 * 300)],
    ["explicit", "d2dt2(<c>)-laplacian(<c>)", Math.sqrt(2 / 300)],
  ])("follow the Courant number under %s for %s", async (scheme, equation, limit) => {
    const job = await solve(
      `TIME_OPTIONS scheme=${scheme},cfl=0.5\nGENERAL_OPTIONS timestepmax=2\n${transport(equation)}`,
    );
    for (const { dt } of job.events("timestep")) expect(dt).toBeCloseTo(0.5 * limit, 12);
  });

  test("an explicit scheme solves by substitution, and forward Euler gives its closed form", async () => {
    const job = await solve(`GRID "line(10)"
      TIME_OPTIONS scheme=explicit,dt=0.002,end=0.1
      CELL_UNKNOWN <c> "sin(<pi>*<cellx[l=1]>)"
      CELL_EQUATION <heat> "ddt(<c>)-laplacian(<c>)"
      FACE_EQUATION <ends> "<c>"`);
    expect(new Set(job.events("newton").map(({ linear }) => linear.method))).toEqual(new Set(["substitution"]));
    const factor = (1 - 0.002 * 400 * Math.sin(Math.PI / 20) ** 2) ** 50;
    expect(job.run.field("c").values[4]).toBeCloseTo(factor * Math.sin(0.45 * Math.PI), 12);
  });

  test("an explicit scheme under a tolerance stays within its stability limit", async () => {
    const job = await solve(`TIME_OPTIONS scheme=pc2,tolerance=1e-3,end=0.5\n${transport("ddt(<c>)-laplacian(<c>)")}`);
    expect(Math.max(...job.events("timestep").map(({ dt }) => dt))).toBeCloseTo(0.9 / 300, 4);
    expect(job.events("retry").length).toBeLessThan(5);
  });

  test("the Jacobian of a linear problem is unchanged while the step is", async () => {
    const versions = [];
    const spy = (solver) => ({
      dispose: () => solver.dispose(),
      solve: (system, solution) => versions.push(system.version) && solver.solve(system, solution),
    });
    const features = [{ load: () => ({ extend: () => ({ linearSolver: (usual) => spy(usual()) }) }) }];
    await solve(`TIME_OPTIONS dt=0.01,outputevery=0.07,end=0.7\n${transport("ddt(<c>)-laplacian(<c>)")}`, { features });
    expect(versions).toHaveLength(71);
    expect(new Set(versions.slice(3)).size).toBe(1);
  });
});

describe("the operators", () => {
  test("old is the value at the start of the step, and ddt may stand in an output of an output", async () => {
    const { run } = await solve(`TIME_OPTIONS dt=0.25,end=1
      NONE_UNKNOWN <y> "1"
      NONE_EQUATION <doubling> "<y>-2*old(<y>)+0/old(<y>)"
      NONE_OUTPUT <square> "<time>^2"
      NONE_OUTPUT <slope> "ddt(<square>)"`);
    expect(run.value("y")).toBe(16);
    expect(run.value("slope")).toBeCloseTo(2, 12);
  });

  test("ddt of a product conserves it, on part of the mesh too", async () => {
    const { run } = await solve(`GRID "line(8)"
      TIME_OPTIONS scheme=bdf3,dt=0.1,end=1
      CELL_REGION <left> "withinbox(0,0,0,0.5,0,0)" ON <domain>
      CELL_UNKNOWN <h[l=:]> "vector(1,0,0)" ON <left>
      CELL_DERIVED <rho> "exp(<time>*<cellx[l=1]>)" ON <left>
      CELL_EQUATION <kept[l=:]> "ddt(<rho>,<h[l=:]>)" ON <left>
      NONE_OUTPUT <drift> "cellmax(abs(<rho>*<h[l=1]>-1),0,<left>)"`);
    expect(run.value("drift")).toBeLessThan(1e-13);
  });

  test("a constant that is written with the time draws a warning, but only if an equation uses it", async () => {
    const warningsWith = async (rate) => {
      const job = await solve(`TIME_OPTIONS dt=0.5,end=1
        CONSTANT <wave> "cos(<time>)"
        CONSTANT <twice> "2*<wave>"
        NONE_UNKNOWN <y> "<wave>"
        NONE_EQUATION <e> "ddt(<y>)-${rate}"`);
      return job.warnings();
    };
    expect(await warningsWith("<twice>")).toEqual(["run/frozen-constant"]);
    expect(await warningsWith("cos(<time>)")).toEqual([]);
  });

  test("in a steady run a time derivative is 0, with a warning", async () => {
    const job = await solve(`NONE_UNKNOWN <y> "1"\nNONE_EQUATION <e> "ddt(<y>)+<y>-3"`);
    expect([job.run.value("y"), job.warnings()]).toEqual([3, expect.arrayContaining(["time/steady"])]);
  });

  test.each([
    [`GENERAL_OPTIONS transientsimulation\nNONE_OUTPUT <o> "ddt(1)"`, "time/no-time-options"],
    [`NONE_OUTPUT <o> "<time>"`, "time/no-time-options"],
    ["TIME_OPTIONS end=1", "time/no-step"],
    ["TIME_OPTIONS cfl=1,end=1", "time/no-courant-number"],
    ["TIME_OPTIONS tolerance=1e-3,end=1", "time/no-error-estimate"],
    ["TIME_OPTIONS dt=1,end=1\nGENERAL_OPTIONS timesteprewind=1", "time/rewind"],
    [`TIME_OPTIONS scheme=pc2,dt=1,end=1\nNONE_DERIVED <d> "ddt(<time>)"`, "time/explicit-derivative"],
  ])("%s is refused", async (input, code) => {
    expect(await failure(input)).toMatchObject({ code, text: expect.stringContaining("case.arb:") });
  });

  test("a restart under another scheme keeps the time and the rate, and starts the scheme afresh", async () => {
    const files = scratchFolder();
    await solve(`GRID "line(1)"\nTIME_OPTIONS scheme=bdf4,dt=0.01,end=0.5\n${oscillator}`, { files });
    const job = await solve(
      `MSH_FILE "output/previous/output.50.msh"\nTIME_OPTIONS scheme=pc2,dt=0.001,end=1\n${oscillator}`,
      { files },
    );
    expect(job.warnings()).toEqual(["time/history-dropped"]);
    expect(job.run.value("error")).toBeLessThan(1e-5);
  });
});

describe("probes", () => {
  const field = `GRID "rectangle(8,8)"
    TIME_OPTIONS dt=0.25,end=1
    CELL_DERIVED <c> "<time>+2*<cellx[l=1]>-<cellx[l=2]>"
    PROBE <here> "<c>" AT 0.3 0.4 0
    PROBE <cell> "<c>" AT 0.3 0.4 0 nearest`;

  test("are columns of the step file and of their own file", async () => {
    const job = await solve(`${field}\nPROBE_OPTIONS file=probes.csv,frequency=2`, { files: true });
    expect(job.column("<here>")).toEqual([0.2, 0.45, 0.7, 0.95, 1.2]);
    expect(job.column("<time>", "probes.csv")).toEqual([0, 0.5, 1]);
    expect(job.column("<cell>", "probes.csv")).toEqual([0.1875, 0.6875, 1.1875]);
  });

  test("can stop a run, and can be solved for", async () => {
    const { run } = await solve(`${field}\nNONE_CONDITION <high> "<here>-0.6" stopcondition`);
    expect(run.time).toBe(0.5);
    const inverse = await solve(`GRID "line(4)"
      NONE_UNKNOWN <slope> "1"
      CELL_DERIVED <c> "<slope>*<cellx[l=1]>"
      PROBE <mid> "<c>" AT 0.5 0 0
      NONE_EQUATION <target> "<mid>-2"`);
    expect(inverse.run.value("slope")).toBeCloseTo(4, 10);
    expect((await failure(`${field}\nCONSTANT <early> "<here>"`)).code).toBe("probe/not-yet-due");
  });
});

test("a fixed explicit step draws a warning if it is unstable", async () => {
  // With h = 1/8 the limit of stability is h²/2 = 0.0078.
  const diffuse = (dt) =>
    solve(`GRID "line(8)"
      TIME_OPTIONS scheme=explicit,dt=${dt}
      GENERAL_OPTIONS timestepmax=10
      CELL_UNKNOWN <u> "1"
      CELL_EQUATION <heat> "ddt(<u>)-laplacian(<u>)"
      FACE_EQUATION <ends> "<u>"`);
  const size = ({ run }) => Math.max(...run.field("u").values.map(Math.abs));
  const [stable, unstable] = [await diffuse(0.0075), await diffuse(0.02)];
  expect([stable.warnings(), size(stable) <= 1]).toEqual([[], true]);
  expect([unstable.warnings(), size(unstable) > 1e3]).toEqual([["time/unstable-step"], true]);
});

test("the mean over a dynamic region is 0 until it has members", async () => {
  const job = await solve(
    `GRID "line(4)"
    TIME_OPTIONS dt=0.5,end=1
    CELL_LOCAL <behind> "<time>-<cellx[l=1]>"
    CELL_DERIVED_REGION <melt> "variable(<behind>)" ON <domain>
    NONE_OUTPUT <centre> "mean(<cellx[l=1]>,<melt>)"`,
    { files: true },
  );
  expect(job.column("<centre>")).toEqual([0, 0.25, 0.5]);
  expect((await failure('GRID "line(4)"\nOUTPUT <m> "mean(1,<boundarycells>)"')).code).toBe("calculus/empty-mean");
});
