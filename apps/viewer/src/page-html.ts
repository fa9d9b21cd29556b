import { readAsset } from "./files.js";

/** Nothing may be fetched from anywhere else, so the page works offline and can send nothing out. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:";

const BODY = `
<header><h1 id="title"></h1><span id="summary"></span><span id="status" role="status"></span></header>
<aside id="controls">
  <label>Field <select id="field"></select></label>
  <label id="component-row">Component <select id="component"></select></label>
  <div class="picture-only">
    <label>Colours <select id="colours"></select></label>
    <div class="pair">
      <label>From <input id="low" type="number" step="any"></label>
      <label>To <input id="high" type="number" step="any"></label>
    </div>
    <label class="check"><input id="fixed" type="checkbox"> Keep this range</label>
    <hr>
    <label class="check"><input id="smooth" type="checkbox"> Smooth</label>
    <label class="check"><input id="edges" type="checkbox"> Mesh lines</label>
    <label id="arrows-row">Vectors <select id="arrows"></select></label>
    <div id="slice-row">
      <label>Slice <select id="slice-axis"></select></label>
      <input id="slice-at" type="range" min="0" max="200" value="100" aria-label="Position of the slice">
      <output id="slice-label"></output>
    </div>
    <hr>
    <button id="reset" type="button">Reset view</button>
    <p id="hint"></p>
  </div>
</aside>
<main>
  <div id="stage">
    <canvas id="picture" class="picture-only"></canvas>
    <div id="profile"></div>
    <div id="scale" class="picture-only"><div id="scale-title"></div><div id="scale-bar"></div></div>
    <div id="readout" hidden></div>
  </div>
  <div id="timeline">
    <button id="play" type="button">Play</button>
    <input id="time" type="range" min="0" max="0" value="0" aria-label="Time">
    <output id="time-label"></output>
  </div>
</main>
<section id="plots"></section>
<footer id="notes"></footer>`;

/**
 * The page, in pieces. No user's text is in its markup: that all comes through the items.
 * @param items name and text of each item to be held in the page; without any, the page asks its server for them
 */
export function* pageHtml(items: Iterable<readonly [string, string]> = []): Iterable<string> {
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>Arbalest</title>
<style>${readAsset("page.css")}</style>
</head>
<body>${BODY}
`;
  for (const [name, text] of items) yield `<script type="application/json" id="item-${name}">${text}</script>\n`;
  yield `<script>${readAsset("page.js")}</script>\n</body>\n</html>\n`;
}
