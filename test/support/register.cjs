// Lets mocha import the TypeScript tests. `mocha --import` would exit 0 without running any.
const { register } = require('node:module');
const { pathToFileURL } = require('node:url');

register('ts-node/esm', pathToFileURL(__filename));
