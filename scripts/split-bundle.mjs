// Bundles a program in pieces, so that each run reads and compiles only the code that it uses.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, transform } from 'esbuild';

// commander loads child_process, and with it net and stream, for a feature that we do not use.
const withoutChildProcess = {
  name: 'commander without child_process',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes('/commander/') ? { path: 'child_process', namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

/** Writes NAME.js and its pieces, NAME.*.js, into `options.outdir`. */
export async function buildSplit(entry, options) {
  const name = basename(entry, '.ts');
  const { outputFiles } = await build({
    ...options,
    entryPoints: [entry],
    chunkNames: `${name}.[name]-[hash]`,
    plugins: [withoutChildProcess],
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
  }
}
