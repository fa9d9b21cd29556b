import fs from "node:fs";
import { get } from "node:http";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { follow, writePage } from "@arbalest/viewer";
import { type Browser, chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { distance, inspect, isPale, madeUpRun, VIRIDIS, WHITE } from "./made-up-run.js";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => fs.existsSync(path));
const SOON = { timeout: 30_000 };
let browser: Browser | undefined;
afterAll(() => browser?.close());

/** Opens a page, and fails the test if it throws or asks anything of another address. */
async function open(context, url) {
  context.skip(!executablePath && !process.env.CI, "Chromium is not installed");
  browser ??= await chromium.launch({ executablePath, args: ["--disable-quic", "--enable-unsafe-swiftshader"] });
  const page = await browser.newPage({ viewport: { width: 1100, height: 520 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  const settled = () => page.waitForSelector("body[aria-busy=false]");
  return {
    page,
    text: (selector) => page.locator(selector).innerText(),
    async look() {
      await settled();
      const dataUrl = await page.evaluate(async () => {
        await new Promise(requestAnimationFrame);
        return document.querySelector("#picture").toDataURL();
      });
      return inspect(Buffer.from(dataUrl.split(",")[1], "base64"));
    },
    async readAt(position) {
      await page.hover("#picture", { position, force: true });
      return (await page.isVisible("#readout")) ? page.locator("#readout").innerText() : undefined;
    },
  };
}

const openFolder = async (context, path, options) => open(context, pathToFileURL(await writePage(path, options)).href);

test("a 2D field: colours, scale, cursor, time, range, mesh lines, vectors, and other centrings", async (context) => {
  const holeWhere = (x, y) => (Math.abs(x - 1) < 0.3 && y > 0.7 ? 1 : 0);
  const run = madeUpRun("rectangle(5,4,x1=2)", { holeWhere }).write(0).write(1).write(4);
  const { page, text, look, readAt } = await openFolder(context, run.path);
  const first = await look();
  expect([first.at(0.1, 0.4), first.at(0.9, 0.4), first.at(0.5, 0.9)]).toEqual([VIRIDIS.low, VIRIDIS.high, WHITE]);
  expect(await text("#scale")).toMatch(/^T \[K\]\n304\n.*\n320$/s);
  expect(await readAt(first.place(0.3, 0.1))).toMatch(/^T \[K\]: 308\ncell 2, x = 0\.(59|60)\d, y = 0\.(09|10)\d$/);
  expect(await readAt(first.place(0.5, 0.9))).toBeUndefined();

  expect(await text("#time-label")).toBe("t = 2, step 4");
  await page.fill("#time", "1");
  await look();
  expect([await text("#time-label"), await readAt(first.place(0.3, 0.1))]).toEqual([
    "t = 0.5, step 1",
    expect.stringContaining("306.5"),
  ]);
  await page.click("#play");
  await expect
    .poll(async () => [await text("#time-label"), await text("#play")], SOON)
    .toEqual(["t = 2, step 4", "Play"]);

  await page.fill("#low", "100");
  await page.fill("#high", "200");
  expect((await look()).at(0.1, 0.4)).toEqual(VIRIDIS.high);
  await page.check("#edges");
  const isDarkened = (colour) => distance(colour, VIRIDIS.high) > 20 && !isPale(colour);
  expect((await look()).count(isDarkened)).toBeGreaterThan(1000);
  await page.uncheck("#edges");

  await page.selectOption("#field", "<u>");
  await page.selectOption("#component", "1");
  const uniform = await look();
  expect(await readAt(first.place(0.3, 0.1))).toContain("u[l=2] [m/s]: 4\n");
  await page.selectOption("#arrows", "<u>");
  const isBright = ([red]) => red > 100;
  expect((await look()).count(isBright)).toBeGreaterThan(uniform.count(isBright) + 200);
  await page.selectOption("#arrows", "");

  await page.selectOption("#field", "<lift>");
  expect(distance((await look()).at(0.1, 0.5), VIRIDIS.middle)).toBeLessThan(4);
  await page.selectOption("#field", "<wall>");
  await look();
  expect(await readAt(first.place(1, 0.4))).toMatch(/^wall: 0\.375\nface/);
  expect(await readAt(first.place(0.3, 0.4))).toContain("no value");
});

test("a 3D field can be sliced and turned", async (context) => {
  const { page, text, look, readAt } = await openFolder(context, madeUpRun("box(4,4,4)").write(0).path);
  const whole = await look();
  const middle = whole.place(0.5, 0.5);
  expect(await readAt(middle)).toMatch(/: 396\.25\n.*z = 1\.000$/);
  await page.selectOption("#slice-axis", "2");
  await page.fill("#slice-at", "80");
  const cut = await look();
  expect(await text("#slice-label")).toBe("z = 0.4");
  expect(await readAt(middle)).toMatch(/: 341\.25\n.*z = 0\.400$/);
  expect(cut.count(([red, green, blue]) => red > 180 && green > 180 && blue < 60)).toBe(0);

  await page.mouse.down();
  await page.mouse.move(700, 200);
  await page.mouse.up();
  expect((await look()).data.equals(cut.data)).toBe(false);
  await page.click("#reset");
  expect((await look()).box).toEqual(cut.box);
});

test("a moving mesh is drawn where it stands at each time", async (context) => {
  const { page, look } = await openFolder(
    context,
    madeUpRun("rectangle(4,4)").write(0).write(1, { squeeze: 0.5 }).path,
  );
  const { box: squeezed } = await look();
  await page.fill("#time", "0");
  const { box: square } = await look();
  expect(square.left).toBe(squeezed.left);
  expect((square.right - square.left) / (squeezed.right - squeezed.left)).toBeCloseTo(2, 1);
});

test("a 1D field is a curve, histories are plotted, and a user's text stays text", async (context) => {
  const title = '</script><img src=x onerror="throw 1"><!--';
  const run = madeUpRun("line(4)", { title }).write(0).write(1).write(2).write(3);
  const { page, text } = await openFolder(context, run.path, { megabytes: 0.0012 });
  await page.hover("#profile .u-over", { position: { x: 1, y: 50 } });
  await expect.poll(() => text("#readout"), SOON).toBe("T [K]: 301.5\nx = 0");
  expect([await text("#title"), await page.title(), await page.locator("img").count()]).toEqual([title, title, 0]);
  expect(await page.locator("figcaption").allInnerTexts()).toEqual([
    "Residual\n0.001 at 4",
    "heat, light [W]\n2.25 at 1.5",
  ]);
  const { box } = inspect(await page.locator("figure canvas").last().screenshot());
  expect(box.bottom - box.top).toBeGreaterThan(60);
  expect(await text("#notes")).toMatch(/^[1-3] of 4 outputs fit in this page/);
});

test("follow keeps up with a run", async (context) => {
  const run = madeUpRun("rectangle(4,2)");
  const following = await follow(run.path);
  onTestFinished(() => following.close());
  const { text, look } = await open(context, following.url);
  await expect.poll(() => text("#status"), SOON).toBe("Waiting for fields");
  run.write(0);
  await expect.poll(() => text("#scale"), SOON).toMatch(/308\.75$/);
  run.write(2);
  await expect.poll(() => text("#time-label"), SOON).toBe("t = 1, step 2");
  expect((await look()).at(0.1, 0.4)).toEqual(VIRIDIS.low);
  expect([await text("#scale"), await text("figure:last-child output")]).toEqual([
    expect.stringMatching(/309\.75$/),
    "1 at 1",
  ]);
});

test("follow serves only its own items, and only under a loopback name", async () => {
  const following = await follow(madeUpRun("line(2)").write(0).path);
  onTestFinished(() => following.close());
  const { hostname, port } = new URL(following.url);
  const status = (path, host = `localhost:${port}`) =>
    new Promise((done) =>
      get({ hostname, port, path, headers: { host } }, (response) => done(response.resume().statusCode)),
    );
  expect(hostname).toBe("127.0.0.1");
  const statuses = [
    await status("/item/index"),
    await status("/item/../output.0.msh"),
    await status("/", "other.test"),
  ];
  expect(statuses).toEqual([200, 404, 403]);
  await expect(follow(".", { port: Number(port) })).rejects.toThrow("view/port");
});
