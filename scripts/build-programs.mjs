// Bundles each src/cli/programs/NAME.ts into dist/NAME.js, and writes its launcher bin/NAME.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildSplit } from './split-bundle.mjs';
import { withoutUnusedModules } from './unused-modules.mjs';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');

const nodeFlags = { nsmd: ['--max-semi-space-size=1', '--single-threaded'] };

// Valid as both sh and JavaScript. `env -S` would be plainer, but BusyBox lacks it.
const launcher = (name) => `#!/bin/sh
':' //; exec ${['node', ...(nodeFlags[name] ?? [])].join(' ')} "$0" "$@"
require('../dist/${name}.js');
`;

export async function buildPrograms() {
  const folder = join(root, 'src/cli/programs');
  const names = readdirSync(folder).map((file) => basename(file, '.ts'));
  const entryOf = (name) => join(folder, `${name}.ts`);
  const options = {
    outdir: join(root, 'dist'),
    bundle: true,
    platform: 'node',
    target: 'node20',
    // Its default entry is UMD, whose require() calls esbuild cannot follow.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    external: ['serialport', 'i2c-bus'],
    plugins: [withoutUnusedModules],
    // V8 keeps the source in memory. Names and lines stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    logLevel: 'warning',
  };
  await build({ ...options, entryPoints: names.filter((name) => name !== 'nsmtool').map(entryOf) });
  // nsmtool holds most of the project, and scripts start it thousands of times.
  await buildSplit(entryOf('nsmtool'), options);
  mkdirSync(join(root, 'bin'), { recursive: true });
  for (const name of names) writeFileSync(join(root, 'bin', name), launcher(name), { mode: 0o755 });
}
