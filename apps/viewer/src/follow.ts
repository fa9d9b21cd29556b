import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { inputError } from "@arbalest/diagnostics";
import { itemText, SavedRun } from "./data/saved-run.js";
import { pageHtml } from "./page-html.js";
import type { Item } from "./scene/view-data.js";

const LOOPBACK = "127.0.0.1";
const SHARED_ITEMS_KEPT = 16;

export interface FollowOptions {
  /** Any free port unless given. */
  readonly port?: number;
}

export interface Following {
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Serves the page on the loopback address. It shows what the folder holds, and keeps up as a run writes more.
 * @param path an output folder, which need not exist yet
 */
export async function follow(path: string, options: FollowOptions = {}): Promise<Following> {
  const items = new LiveItems(new SavedRun(path));
  const server = createServer((request, response) => answer(request, response, items));
  try {
    await once(server.listen(options.port ?? 0, LOOPBACK), "listening");
  } catch (error) {
    const message = `cannot listen on port ${options.port ?? 0}: ${error instanceof Error ? error.message : error}`;
    throw inputError({ code: "view/port", message, help: "choose another port, or give none for a free one" });
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

function answer(request: IncomingMessage, response: ServerResponse, items: LiveItems): void {
  const send = (status: number, type: string, body: string) => {
    const headers = {
      "Content-Type": `${type}; charset=utf-8`,
      "Cache-Control": "no-store",
      "X-Content-Type-Options": "nosniff",
    };
    response.writeHead(status, headers).end(body);
  };
  // A web site can point its own name at the loopback address; its requests then still carry that name.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? "")) {
    send(403, "text/plain", "open this page as localhost");
    return;
  }
  try {
    const item = items.find(/^\/item\/(\w+)$/.exec(request.url ?? "")?.[1]);
    if (item) send(200, "application/json", itemText(item));
    else if (request.url === "/") send(200, "text/html", [...pageHtml()].join(""));
    else send(404, "text/plain", "there is no such output");
  } catch (error) {
    send(500, "text/plain", error instanceof Error ? error.message : String(error));
  }
}

/** Reads frames when they are asked for. A frame's mesh and nodes are asked for next, so the latest are kept. */
class LiveItems {
  private readonly shared = new Map<string, Item>();
  private lacksMesh?: string;

  constructor(private readonly run: SavedRun) {}

  find(name?: string): Item | undefined {
    if (name === undefined) return undefined;
    const files = this.run.frameFiles();
    if (name === "index") return this.run.index(files.some(({ id }) => id === this.lacksMesh) ? [] : files);
    const file = files.find(({ id }) => id === name);
    if (!file) return this.shared.get(name);
    const loaded = this.run.load(file);
    if (!loaded) {
      this.lacksMesh = name;
      return undefined;
    }
    for (const part of ["mesh", "nodes"] as const) {
      this.shared.delete(loaded.frame[part]);
      this.shared.set(loaded.frame[part], loaded[part]);
    }
    for (const old of [...this.shared.keys()].slice(0, -SHARED_ITEMS_KEPT)) this.shared.delete(old);
    return loaded.frame;
  }
}
