// Becomes dist/NAME.js for a program that is bundled in pieces. It does what `require` would, with
// the bytecode that the build saved, if that was for this machine and this Node.
'use strict';
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const loaded = new Map();

const cacheOf = (path) => `${path}.${process.arch}.cache`;

function compile(path, cachedData) {
  const source = readFileSync(path, 'utf8');
  const wrapped = `(function (require, module, __dirname, __filename) {${source}\n})`;
  return new Script(wrapped, { filename: path, cachedData });
}

function load(name) {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const path = __dirname + name.slice(1);
    const cachedData = existsSync(cacheOf(path)) ? readFileSync(cacheOf(path)) : undefined;
    loaded.set(name, { exports: {} });
    compile(path, cachedData).runInThisContext()(load, loaded.get(name), __dirname, path);
  }
  return loaded.get(name).exports;
}

module.exports = { cacheOf, compile, load };
