const byId = <T extends HTMLElement = HTMLElement>(id: string) => document.getElementById(id) as T;
const select = byId<HTMLSelectElement>;
const input = byId<HTMLInputElement>;

/** The parts of the page that the script reads or changes. */
export const ui = {
  title: byId("title"),
  summary: byId("summary"),
  status: byId("status"),
  notes: byId("notes"),
  controls: byId("controls"),
  field: select("field"),
  component: select("component"),
  componentRow: byId("component-row"),
  colours: select("colours"),
  low: input("low"),
  high: input("high"),
  fixed: input("fixed"),
  smooth: input("smooth"),
  edges: input("edges"),
  arrows: select("arrows"),
  arrowsRow: byId("arrows-row"),
  sliceRow: byId("slice-row"),
  sliceAxis: select("slice-axis"),
  sliceAt: input("slice-at"),
  sliceLabel: byId("slice-label"),
  reset: byId("reset"),
  hint: byId("hint"),
  stage: byId("stage"),
  picture: byId<HTMLCanvasElement>("picture"),
  profile: byId("profile"),
  scale: byId("scale"),
  scaleTitle: byId("scale-title"),
  scaleBar: byId("scale-bar"),
  readout: byId("readout"),
  timeline: byId("timeline"),
  play: byId("play"),
  time: input("time"),
  timeLabel: byId("time-label"),
  plots: byId("plots"),
};

/** An element that holds text, which is never taken for markup. */
export function textElement(tag: string, text: string): HTMLElement {
  const element = document.createElement(tag);
  element.textContent = text;
  return element;
}

/** Gives a menu its values and labels. The choice stays if it is still on offer, and an unchanged menu stays open. */
export function setOptions(menu: HTMLSelectElement, options: readonly (readonly [string, string])[]): void {
  const present = Array.from(menu.options, ({ value, textContent }) => [value, textContent]);
  if (JSON.stringify(present) === JSON.stringify(options)) return;
  const chosen = menu.value;
  menu.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  if (options.some(([value]) => value === chosen)) menu.value = chosen;
}
