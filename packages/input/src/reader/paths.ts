/** Paths with `/`, by text alone, so that reading needs nothing of Node. */
export function isAbsolute(path: string): boolean {
  return /^([a-z]:)?\//i.test(path);
}

export function resolvePath(folder: string, path: string): string {
  const [root, ...parts] = (isAbsolute(path) ? path : `${folder}/${path}`).split("/");
  const kept: string[] = [];
  for (const part of parts) {
    if (part === "..") kept.pop();
    else if (part !== "" && part !== ".") kept.push(part);
  }
  return `${root}/${kept.join("/")}`;
}

export function folderOf(path: string): string {
  return resolvePath(path, "..");
}

/** The part of a path below a folder, if it lies there. */
export function pathBelow(folder: string, path: string): string | undefined {
  const prefix = folder.endsWith("/") ? folder : `${folder}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}
