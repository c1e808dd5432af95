packages:
  - packages/*
  - apps/*
  - examples

onlyBuiltDependencies:
  - esbuild

ignoredBuiltDependencies:
  - msgpackr-extract
