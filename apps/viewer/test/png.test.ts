import fs from "node:fs";
import { join } from "node:path";
import { writePage, writePng } from "@arbalest/viewer";
import { expect, test } from "vitest";
import { distance, inspect, isPale, madeUpRun, VIRIDIS, WHITE } from "./made-up-run.js";

const SIZE = { width: 640, height: 400 };
const draw = async (path, options, share = 0.76) =>
  inspect(fs.readFileSync(await writePng(path, { ...SIZE, ...options })), share);

test("a 2D field runs through the colour scale, in the mesh's proportions, with holes blank", async () => {
  const holeWhere = (x, y) => (Math.abs(x - 1) < 0.3 && y > 0.7 ? 1 : 0);
  const picture = await draw(madeUpRun("rectangle(9,4,x1=2)", { holeWhere }).write(0).path);
  const { width, height, box, at } = picture;
  expect({ width, height }).toEqual(SIZE);
  expect((box.right - box.left) / (box.bottom - box.top)).toBeCloseTo(2, 1);
  expect([at(0.03, 0.5), at(0.97, 0.5), at(0.5, 0.9)]).toEqual([VIRIDIS.low, VIRIDIS.high, WHITE]);
  expect(distance(at(0.5, 0.1), VIRIDIS.middle)).toBeLessThan(3);
});

test("the values in holes do not stretch the scale", async () => {
  const { at } = await draw(madeUpRun("rectangle(4,2,x1=2)", { holeWhere: (x) => (x > 1.5 ? 1 : 0) }).write(0).path);
  expect(at(0.97, 0.5)).toEqual(VIRIDIS.high);
});

test("the title, the colour bar and its units are drawn", async () => {
  const { path } = madeUpRun("rectangle(4,2,x1=2)").write(0);
  const [plain, retitled] = [await draw(path, {}, 1), await draw(path, { title: "</text> & <svg>" }, 1)];
  expect(distance(plain.at(0.99, 0.99), VIRIDIS.high)).toBeLessThan(10);
  expect(retitled.data.subarray(0, 4 * 640 * 50).equals(plain.data.subarray(0, 4 * 640 * 50))).toBe(false);
  const file = join(path, "output.0.msh");
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace("units=K", "units=F"));
  expect((await draw(path, {})).data.equals(plain.data)).toBe(false);
});

test("the step, component, range, smoothing, mesh lines and vectors can be chosen", async () => {
  const { path } = madeUpRun("rectangle(4,2,x1=2)").write(0).write(200);
  const range = [300, 400];
  expect(distance((await draw(path, { step: 0, range })).at(0.1, 0.2), VIRIDIS.low)).toBeLessThan(12);
  expect((await draw(path, { range })).at(0.1, 0.2)).toEqual(VIRIDIS.high);
  expect((await draw(path, { field: "u", range: [3, 5] })).at(0.1, 0.2)).toEqual(VIRIDIS.high);
  expect((await draw(path, { field: "<u[l=1]>", range: [3, 5] })).at(0.1, 0.2)).toEqual(VIRIDIS.low);
  const smooth = await draw(path, { smooth: true });
  expect(distance(smooth.at(0.5, 0.5), VIRIDIS.middle)).toBeLessThan(3);
  expect(smooth.count(isPale)).toBe(0);
  expect((await draw(path, { vectors: "u" })).count(isPale)).toBeGreaterThan(100);
  const isDarkened = (colour) => distance(colour, VIRIDIS.high) > 20;
  expect((await draw(path, { range, meshLines: true })).count(isDarkened)).toBeGreaterThan(500);
});

test("a slice shows the inside of a solid", async () => {
  const { path } = madeUpRun("box(3,3,3)").write(0);
  const isYellow = ([red, green, blue]) => red > 180 && green > 180 && blue < 60;
  const isTeal = ([red, green, blue]) => red < 45 && green > 110 && blue > 100;
  const [whole, cut] = [await draw(path, {}, 0.66), await draw(path, { slice: "z" }, 0.66)];
  expect(whole.count(isYellow)).toBeGreaterThan(10_000);
  expect(cut.count(isYellow)).toBe(0);
  expect(cut.count(isTeal)).toBeGreaterThan(whole.count(isTeal) + 10_000);
});

test("a 1D field is a curve", async () => {
  const { at } = await draw(madeUpRun("line(5)").write(0).path, {}, 1);
  expect([isPale(at(0.3, 0.3)), isPale(at(0.3, 0.72))]).toEqual([false, true]);
});

test.each([
  [{ field: "lifts" }, "did you mean <lift>?"],
  [{ step: 3 }, "there are steps 0"],
  [{ vectors: "T" }, "no vector at cells called <T>"],
  [{ slice: "z=2" }, "z runs from 0 to 1"],
  [{ slice: "w" }, "write it as z=0.5"],
  [{ colours: "plaid" }, "choose from viridis"],
  [{ width: 1e6 }, "each side must be from 320 to 4000"],
])("%j is refused", async (options, text) => {
  await expect(writePng(madeUpRun("box(1,1,1)").write(0).path, options)).rejects.toThrow(text);
});

test("a folder with no results is refused", async () => {
  const nowhere = join(madeUpRun("line(1)").path, "nowhere");
  await expect(writePng(nowhere)).rejects.toThrow("view/no-results");
  await expect(writePage(nowhere)).rejects.toThrow("view/no-results");
});
