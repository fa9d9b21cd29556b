import { join } from "node:path";
import { type FrameFile, itemText, SavedRun } from "./data/saved-run.js";
import { savePicture } from "./files.js";
import { pageHtml } from "./page-html.js";

export interface PageOptions {
  /** `view.html` in the folder unless given. */
  readonly file?: string;
  /** The size that the fields may take in the page. Beyond it, outputs are left out evenly. 100 unless given. */
  readonly megabytes?: number;
}

/**
 * Writes one HTML page that shows a run's fields and histories, and needs nothing else. Returns its path.
 * @param path an output folder, or one .msh file
 */
export async function writePage(path: string, options: PageOptions = {}): Promise<string> {
  const run = new SavedRun(path);
  const files = run.frameFiles();
  const last = files.length > 0 ? run.load(files[files.length - 1]) : undefined;
  if (!last && run.index([]).plots.length === 0) throw run.nothingToShow();
  let kept: FrameFile[] = [];
  if (last) {
    const moves = files.length > 1 && run.load(files[0])?.frame.nodes !== last.frame.nodes;
    const bytesEach = itemText(last.frame).length + (moves ? itemText(last.nodes).length : 0);
    kept = evenlyChosen(files, Math.floor(((options.megabytes ?? 100) * 1e6) / bytesEach));
  }
  const isThinned = last && kept.length < files.length;
  const notes = isThinned
    ? [`${kept.length} of ${files.length} outputs fit in this page; view --follow shows them all.`]
    : [];

  function* items(): Iterable<[string, string]> {
    yield ["index", itemText(run.index(kept, notes))];
    const written = new Set<string>();
    for (const file of kept) {
      const loaded = file === files.at(-1) ? last : run.load(file);
      if (!loaded) throw run.nothingToShow();
      yield [file.id, itemText(loaded.frame)];
      for (const shared of ["mesh", "nodes"] as const) {
        if (!written.has(loaded.frame[shared])) yield [loaded.frame[shared], itemText(loaded[shared])];
        written.add(loaded.frame[shared]);
      }
    }
  }
  return savePicture(options.file ?? join(run.folder, "view.html"), pageHtml(items()));
}

/** The last is always among them, and so is the first if there is room for two. */
function evenlyChosen<T>(all: readonly T[], most: number): T[] {
  if (all.length <= most) return [...all];
  if (most < 2) return all.slice(-1);
  return Array.from({ length: most }, (_, k) => all[Math.round((k * (all.length - 1)) / (most - 1))]);
}
