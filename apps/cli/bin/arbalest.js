#!/usr/bin/env node
const { loadBundle } = require("./load-bundle.js");

loadBundle()
  .main(process.argv.slice(2))
  .then((status) => {
    process.exitCode = status;
  });
