/** Flags that steer arb's Fortran build, which has no counterpart here. */
const buildFlags = new RegExp(
  `^(${[
    "--clean(-compile|-setup)?",
    "--(no-)?(setup|compile|debug|opt|mgmres|sparse|process-logging)",
    "--no-(pardiso|suitesparse|downloads)",
    "--debugger(-(default|gnu|intel|valgrind|none))?",
    "--compiler-(gnu|intel)",
    "--quiet-make|--ilp|--long-integer|-d",
    "(-O|--opt|-pl|--process-logging)\\d*",
  ].join("|")})$`,
);

/** Rewrites those of arb's flags that are not in the usual style, and drops the ones that only concern its build. */
export function translateArbFlags(args: readonly string[]): string[] {
  const translated: string[] = [];
  for (let k = 0; k < args.length; k++) {
    const arg = args[k];
    const threads = /^--omp(\d+)$/.exec(arg)?.[1];
    if (arg === "--") return [...translated, ...args.slice(k)];
    if (arg === "--pardiso-lic-path") k++;
    else if (arg === "-po") translated.push("--previous-output");
    else if (threads) translated.push("--threads", threads);
    else if (arg !== "--omp" && !buildFlags.test(arg)) translated.push(arg);
  }
  return translated;
}
