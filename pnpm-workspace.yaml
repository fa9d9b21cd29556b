packages:
  - packages/*
  - apps/*
  - bench
  - examples
  - tests
ignoredBuiltDependencies:
  - esbuild
  - koffi
