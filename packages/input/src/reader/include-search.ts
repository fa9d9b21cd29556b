import { closestName, type Problem, type Span } from "@arbalest/diagnostics";
import type { FileSystem } from "../read-options.js";
import { folderOf, pathBelow, resolvePath } from "./paths.js";

export interface Found {
  readonly kind: "file" | "folder";
  readonly path: string;
}

/** A stack of folders. It is never changed, so a block's copy of it is just a reference. */
export interface FolderStack {
  readonly top: string;
  readonly below?: FolderStack;
}

/** Each folder once, from the top down. */
export function* foldersOf(stack: FolderStack): Generator<string> {
  const seen = new Set<string>();
  for (let link: FolderStack | undefined = stack; link; link = link.below) {
    if (!seen.has(link.top)) yield link.top;
    seen.add(link.top);
  }
}

/** Folders of arb's template library that ours does not have. */
const absentTemplates = [
  "free_surface",
  "volume_of_fluid",
  "vof",
  "level_set",
  "surfactant",
  "phase_field",
  "multiphase_volume_of_fluid",
  "electrokinetics",
  "turbulence",
  "multiphase",
  "smoothing",
];

const deepestTemplate = 8;

/** The paths that a word can name, in the order they are tried. */
function candidates(word: string): Found[] {
  if (word.endsWith("/")) return [{ kind: "folder", path: word }];
  const files = /\.(arb|in)$/.test(word) ? [word] : [word, `${word}.arb`];
  return [{ kind: "folder", path: word }, ...files.map((path) => ({ kind: "file" as const, path }))];
}

/** Finds what the word of an include statement names. */
export class IncludeSearch {
  private readonly trees = new Map<string, Found[]>();

  constructor(
    private readonly files: FileSystem,
    private readonly templateRoots: readonly string[],
  ) {}

  inFolders(folders: Iterable<string>, word: string): Found | undefined {
    for (const folder of folders) {
      for (const { kind, path: relative } of candidates(word)) {
        const path = resolvePath(folder, relative);
        if (this.files.kind(path) === kind) return { kind, path };
      }
    }
    return undefined;
  }

  /** The shallowest path that ends with the word, in the first of the trees that has one. */
  inTrees(word: string, roots: readonly string[] = this.templateRoots): Found | undefined {
    const endings = candidates(word).map(({ kind, path }) => ({ kind, ending: resolvePath("/", `./${path}`) }));
    for (const root of roots) {
      const found = this.tree(root).find(({ kind, path }) =>
        endings.some((wanted) => wanted.kind === kind && `/${pathBelow(root, path)}`.endsWith(wanted.ending)),
      );
      if (found) return found;
    }
    return undefined;
  }

  /** In the installation folder, where every template library goes by the name `templates`. */
  inInstallation(word: string): Found | undefined {
    const inTemplates = /^(?:\.\/)?templates(?:\/|$)(.*)/.exec(word);
    if (inTemplates) return this.inFolders(this.templateRoots, inTemplates[1] || "./");
    return this.inFolders(this.templateRoots.map(folderOf), word);
  }

  /** Where older versions of arb looked: the callers' stacks, the template folders on them, and all templates. */
  fallBack(word: string, stacks: readonly FolderStack[]): Found | undefined {
    const folders = stacks.flatMap((stack) => [...foldersOf(stack)]);
    const ofTemplates = folders.filter((folder) => this.templateRoots.some((root) => pathBelow(root, folder)));
    return this.inFolders(folders, word) ?? this.inTrees(word, ofTemplates) ?? this.inTrees(word);
  }

  /** @param folders those that were searched; none for a search of the templates */
  notFound(word: string, span: Span, folders: readonly string[], show: (path: string) => string): Problem {
    const absent = word.split("/").find((part) => absentTemplates.includes(part) && !this.inTrees(part));
    if (absent) {
      return {
        code: "input/template-not-shipped",
        span,
        message: `cannot include ${word}: the template library does not have arb's folder ${absent}`,
        help: "name a library that has it, such as arb's own, with --templates DIR",
      };
    }
    const nearby =
      folders.length > 0
        ? folders.flatMap((folder) => this.files.list(folder))
        : this.templateRoots.flatMap((root) => this.tree(root).map(({ path }) => path));
    const stem = (path: string): string => path.slice(path.lastIndexOf("/") + 1).replace(/\.arb$/, "");
    const guess = closestName(stem(word), nearby.map(stem));
    const general = folders.length > 0 ? "check the name" : "give your own template library with --templates DIR";
    return {
      code: "input/missing-include",
      span,
      message: `cannot find ${word} to include`,
      help: guess && guess !== stem(word) ? `did you mean ${guess}?` : general,
      notes: [`looked in: ${(folders.length > 0 ? folders : this.templateRoots).map(show).join(", ") || "nothing"}`],
    };
  }

  /** Everything below a folder: by depth, then folders before files, then alphabetically. */
  private tree(root: string): Found[] {
    const known = this.trees.get(root);
    if (known) return known;
    const tree: Found[] = [];
    let folders = [root];
    for (let depth = 0; depth < deepestTemplate; depth++) {
      const paths = folders.flatMap((folder) =>
        this.files.list(folder).flatMap((name) => (name.startsWith(".") ? [] : [resolvePath(folder, name)])),
      );
      const folderSet = new Set(paths.sort().filter((path) => this.files.kind(path) === "folder"));
      folders = [...folderSet];
      for (const path of folders) tree.push({ kind: "folder", path });
      for (const path of paths) if (!folderSet.has(path)) tree.push({ kind: "file", path });
    }
    this.trees.set(root, tree);
    return tree;
  }
}
