import { itemFromText } from "../scene/item-text.js";
import type { Item } from "../scene/view-data.js";

const ITEMS_KEPT = 24;

/** True if the page comes from `follow`'s server rather than holding its data. */
export const isLive = document.getElementById("item-index") === null;

const recent = new Map<string, Item>();

export async function itemSource(name: string): Promise<string> {
  if (!isLive) return document.getElementById(`item-${name}`)?.textContent ?? "";
  const response = await fetch(`item/${name}`);
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

/** An item that is in use stays the same object, so that what was built from it can be kept. */
export async function loadItem<T extends Item>(name: string): Promise<T> {
  const item = (recent.get(name) as T | undefined) ?? itemFromText<T>(await itemSource(name));
  recent.delete(name);
  recent.set(name, item);
  for (const old of [...recent.keys()].slice(0, -ITEMS_KEPT)) recent.delete(old);
  return item;
}
