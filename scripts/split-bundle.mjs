// Bundles a program in pieces, so that each run reads and compiles only the code that it uses.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { URL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { build, transform } from 'esbuild';
import loader from './piece-loader.cjs';

/** V8 compiles a function when it is first called, and saves only what it has compiled. */
function saveBytecode(path) {
  setFlagsFromString('--no-lazy');
  const script = loader.compile(path);
  setFlagsFromString('--lazy');
  writeFileSync(loader.cacheOf(path), script.createCachedData());
}

/** Writes NAME.js and its pieces, NAME.*.js, into `options.outdir`. */
export async function buildSplit(entry, options) {
  const name = basename(entry, '.ts');
  const { outputFiles } = await build({
    ...options,
    entryPoints: [entry],
    entryNames: `${name}.main`,
    chunkNames: `${name}.[name]-[hash]`,
    minify: true,
    splitting: true,
    format: 'esm',
    write: false,
  });
  for (const file of readdirSync(options.outdir)) {
    if (file.startsWith(`${name}.`)) rmSync(join(options.outdir, file));
  }
  // esbuild splits only ES modules, and Node takes longer to start those.
  for (const { path, text } of outputFiles) {
    const { code } = await transform(text, {
      format: 'cjs',
      target: options.target,
      supported: { 'dynamic-import': false },
      banner: "'use strict';",
      minify: true,
    });
    writeFileSync(path, code);
    saveBytecode(path);
  }
  const start = readFileSync(new URL('piece-loader.cjs', import.meta.url), 'utf8');
  writeFileSync(join(options.outdir, `${name}.js`), `${start}load('./${name}.main.js');\n`);
}
