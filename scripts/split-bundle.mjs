// Bundles a program in pieces, so that each run reads and compiles only the code that it uses.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { URL } from 'node:url';
import { transform } from 'esbuild';
import { bundle, common } from './bundling.mjs';
import { saveBytecode } from './bytecode.mjs';

/** Writes NAME.js and its pieces, NAME.*.js, into dist/. */
export async function buildSplit(entry) {
  const name = basename(entry, '.ts');
  const { outputFiles } = await bundle({
    entryPoints: [entry],
    entryNames: `${name}.main`,
    chunkNames: `${name}.[name]-[hash]`,
    minify: true,
    splitting: true,
    format: 'esm',
    write: false,
  });
  for (const file of readdirSync(common.outdir)) {
    if (file.startsWith(`${name}.`)) rmSync(join(common.outdir, file));
  }
  // esbuild splits only ES modules, and Node takes longer to start those.
  for (const { path, text } of outputFiles) {
    const { code } = await transform(text, {
      format: 'cjs',
      target: common.target,
      supported: { 'dynamic-import': false },
      banner: "'use strict';",
      minify: true,
    });
    writeFileSync(path, code);
    saveBytecode(path);
  }
  const start = readFileSync(new URL('piece-loader.cjs', import.meta.url), 'utf8');
  writeFileSync(join(common.outdir, `${name}.js`), `${start}load('./${name}.main.js');\n`);
}
