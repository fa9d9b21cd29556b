import { once } from "node:events";
import { follow, writePage, writePng } from "@arbalest/viewer";
import { interruptible } from "../interrupt.js";
import { exitStatus } from "../report-failure.js";
import type { Screen } from "../screen/screen.js";
import type { ViewFlags } from "../view-flags.js";

export async function view(results: string, flags: ViewFlags, screen: Screen): Promise<number> {
  const { png, follow: following, port, ...options } = flags;
  if (following) {
    const server = await follow(results, { port });
    screen.line(`Open ${server.url} in a browser. Ctrl-C ends.`);
    await interruptible((signal) => once(signal, "abort"));
    await server.close();
  } else if (png) {
    screen.line(`Wrote ${await writePng(results, { ...options, file: png === true ? options.file : png })}`);
  } else {
    screen.line(`Wrote ${await writePage(results, options)}; open it in a browser.`);
  }
  return exitStatus.success;
}
