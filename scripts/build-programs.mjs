// Bundles each src/cli/programs/NAME.ts into dist/NAME.js, and writes its launcher bin/NAME.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bundle, root } from './bundling.mjs';
import { buildSplit } from './split-bundle.mjs';

// docs/performance.md says what each is for.
const nodeFlags = {
  nsmd: [
    '--max-semi-space-size=1',
    '--optimize-for-size',
    '--incremental-marking-hard-trigger=25',
    '--no-memory-reducer',
    '--no-allocation-site-pretenuring',
    '--max-inlined-bytecode-size-cumulative=200',
    '--single-threaded',
    '--expose-gc',
  ],
};

// Valid as both sh and JavaScript. `env -S` would be plainer, but BusyBox lacks it.
const launcher = (name) => `#!/bin/sh
':' //; exec ${['node', ...(nodeFlags[name] ?? [])].join(' ')} "$0" "$@"
require('../dist/${name}.js');
`;

export async function buildPrograms() {
  const folder = join(root, 'src/cli/programs');
  const names = readdirSync(folder).map((file) => basename(file, '.ts'));
  const entryOf = (name) => join(folder, `${name}.ts`);
  await bundle({ entryPoints: names.filter((name) => name !== 'nsmtool').map(entryOf) });
  // nsmtool holds most of the project, and scripts start it thousands of times.
  await buildSplit(entryOf('nsmtool'));
  mkdirSync(join(root, 'bin'), { recursive: true });
  // Packaging takes bin/ for the list of programs.
  for (const name of readdirSync(join(root, 'bin'))) {
    if (!names.includes(name)) rmSync(join(root, 'bin', name));
  }
  for (const name of names) writeFileSync(join(root, 'bin', name), launcher(name), { mode: 0o755 });
}
