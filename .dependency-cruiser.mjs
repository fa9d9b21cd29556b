// A package may import only from the rows above its own, and only through the other package's entry point.
const layers = [
  ["packages/diagnostics", "packages/heap"],
  ["packages/threads", "packages/ascii"],
  ["packages/msh", "packages/sparse", "packages/expression"],
  ["packages/mesh", "packages/solver"],
  ["packages/regions", "packages/polymesh", "packages/kernels", "packages/output"],
  ["packages/input", "packages/compiler"],
  ["packages/lowering", "packages/results"],
  ["packages/calculus"],
  ["packages/time"],
  ["packages/simulation"],
  ["packages/overlap", "packages/motion", "packages/interface", "packages/manufactured", "packages/petsc"],
  ["packages/arbalest", "apps/viewer"],
  ["apps/cli"],
];

const anyOf = (folders) => `^(${folders.join("|")})/`;

export default {
  forbidden: [
    ...layers.flatMap((row, depth) =>
      row.map((folder) => ({
        name: "layers",
        severity: "error",
        from: { path: `^${folder}/src/` },
        to: { path: "^(packages|apps)/", pathNot: anyOf([folder, ...layers.slice(0, depth).flat()]) },
      })),
    ),
    {
      name: "package-without-layer",
      severity: "error",
      from: { path: "^(packages|apps)/", pathNot: anyOf(layers.flat()) },
      to: {},
    },
    {
      name: "entry-point-only",
      severity: "error",
      from: { path: "^((?:packages|apps)/[^/]+)/src/" },
      to: { path: "^(packages|apps)/", pathNot: "^$1/", dependencyTypes: ["local"] },
    },
    { name: "unresolved", severity: "error", from: { path: "/src/" }, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: "^(packages|apps)/[^/]+/(dist|bin|test|node_modules)/" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["arbalest-source", "import", "node", "default"],
    },
  },
};
