// Makes the files that the viewer reads at run time: the page's script and style, the SVG renderer, and a font.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const fromViewer = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const installed = (path) => fromViewer(`node_modules/${path}`);

/** The viewer looks for them in `../dist/viewer-assets`, from the file that holds its code. */
export async function buildViewerAssets(dist) {
  const outdir = join(dist, "viewer-assets");
  mkdirSync(outdir, { recursive: true });
  await build({
    entryPoints: [
      { in: fromViewer("src/page/main.ts"), out: "page" },
      { in: fromViewer("src/page/page.css"), out: "page" },
    ],
    outdir,
    bundle: true,
    minify: true,
    target: "es2022",
    logLevel: "warning",
  });
  copyFileSync(installed("@resvg/resvg-wasm/index_bg.wasm"), join(outdir, "resvg.wasm"));
  copyFileSync(installed("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"), join(outdir, "font.ttf"));
  const licensed = ["three", "uplot", "d3-array", "d3-color", "d3-scale-chromatic", "dejavu-fonts-ttf"];
  const notices = licensed.map((name) => `${name}\n\n${readFileSync(installed(`${name}/LICENSE`), "utf8")}`);
  notices.push("@resvg/resvg-wasm\n\nMozilla Public License 2.0. Source: https://github.com/yisibl/resvg-js\n");
  writeFileSync(join(outdir, "LICENSES.txt"), notices.join("\n\n"));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildViewerAssets(fromViewer("dist"));
