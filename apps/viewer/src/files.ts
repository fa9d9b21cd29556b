import fs from "node:fs";
import { runError } from "@arbalest/diagnostics";

/** A file that scripts/build-assets.mjs made. The path holds from the source, from the build and from a bundle. */
export function readAsset(name: "page.js" | "page.css" | "resvg.wasm" | "font.ttf"): Buffer {
  return fs.readFileSync(new URL(`../dist/viewer-assets/${name}`, import.meta.url));
}

/** Writes a picture under a temporary name first, so that a failure leaves any earlier one as it was. */
export function savePicture(path: string, pieces: Iterable<string | Uint8Array>): string {
  const partial = `${path}.partial`;
  try {
    fs.writeFileSync(partial, "");
    for (const piece of pieces) fs.appendFileSync(partial, piece);
    fs.renameSync(partial, path);
    return path;
  } catch (error) {
    if (fs.existsSync(partial)) fs.rmSync(partial);
    if (!(error instanceof Error && "syscall" in error)) throw error;
    const reason = error.message.replace(/^\w+: |,.*/g, "");
    const help = "name a file in a folder that exists and has room";
    throw runError({ code: "view/cannot-write", message: `cannot write ${path}: ${reason}`, help });
  }
}
