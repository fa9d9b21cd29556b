import { variableTypes } from "../model/variable.js";
import { type OptionItem, readOptionList } from "../text/option-list.js";
import { type StatementKind, takeCancel } from "./statement.js";

/** An option of a variable or region. One that came from a default or override list need not suit it. */
export interface HeldOption extends OptionItem {
  readonly fromList?: boolean;
}

/** The options of one variable or region. Each statement can add to both ends. */
export class OptionHistory {
  private readonly prepended: (readonly HeldOption[])[] = [];
  private readonly appended: (readonly HeldOption[])[] = [];

  add(defaults: readonly HeldOption[], own: readonly HeldOption[], overrides: readonly HeldOption[]): void {
    if (defaults.length > 0) this.prepended.push(defaults);
    if (own.length + overrides.length > 0) this.appended.push(own, overrides);
  }

  /** From the weakest to the strongest, without those that a `clearoptions` has deleted. */
  items(): HeldOption[] {
    const all = [...this.prepended.toReversed(), ...this.appended].flat();
    return all.slice(all.findLastIndex((item) => item.name === "clearoptions") + 1);
  }
}

/** What a list applies to, or what a statement defines. A list leaves out the parts that it does not limit. */
interface Subject {
  readonly centring?: string;
  readonly type?: string;
  readonly entity?: string;
}

interface OptionList extends Subject {
  readonly role: string | undefined;
  readonly items: readonly HeldOption[];
}

const qualifiers = ["centring", "type", "entity"] as const;
const qualifierCount = (list: Subject): number => qualifiers.filter((part) => list[part]).length;

/** The `DEFAULT_…OPTIONS` and `OVERRIDE_…OPTIONS` lists in force. */
export class OptionLists {
  /** From the weakest to the strongest: by the number of qualifiers, then by the latest statement. */
  private lists: OptionList[] = [];

  /** With no items, empties the list. */
  extend(key: Omit<OptionList, "items">, added: readonly OptionItem[]): void {
    const old = this.lists.find(
      (list) => list.role === key.role && qualifiers.every((part) => list[part] === key[part]),
    );
    this.lists = this.lists.filter((list) => list !== old);
    if (added.length === 0) return;
    this.lists.push({ ...key, items: [...(old?.items ?? []), ...added.map((item) => ({ ...item, fromList: true }))] });
    this.lists.sort((a, b) => qualifierCount(a) - qualifierCount(b));
  }

  /** Adds one statement's options to a history, between the lists that match. */
  applyTo(history: OptionHistory, subject: Subject, own: readonly OptionItem[]): void {
    const matching = this.lists.filter((list) =>
      qualifiers.every((part) => !list[part] || list[part] === subject[part]),
    );
    const itemsOf = (role: string): HeldOption[] => matching.flatMap((list) => (list.role === role ? list.items : []));
    history.add(itemsOf("default"), own, itemsOf("override"));
  }

  /** The keywords of the lists that are not empty. */
  keywords(): string[] {
    return this.lists.map(({ role, centring, type, entity }) =>
      [role, centring, type, entity, "options"].filter(Boolean).join("_").toUpperCase(),
    );
  }
}

export const optionListStatement: StatementKind = {
  pattern: new RegExp(
    "^(?<role>DEFAULT|OVERRIDE)_(?:(?<centring>CELL|FACE|NODE|NONE)_)?" +
      `(?:(?<type>${variableTypes.join("|").toUpperCase()})_)?(?:(?<entity>VARIABLE|REGION)_)?OPTIONS?$`,
  ),
  spellings: ["DEFAULT_OPTIONS", "OVERRIDE_OPTIONS"],
  read({ parts: { role, centring, type, entity }, keyword, cursor, reading }) {
    const items = takeCancel(cursor) ? [] : readOptionList(cursor, keyword);
    reading.draft.optionLists.extend({ role, centring, type, entity }, items);
  },
};
