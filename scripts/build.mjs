// Builds the addon and the bundles into dist/, and the launchers into bin/.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon } from './build-addon.mjs';
import { buildOptional } from './build-optional.mjs';
import { buildPrograms } from './build-programs.mjs';
import { bundle, root, writeLicences } from './bundling.mjs';

const headerPackages = ['node-addon-api', 'nan'].map((name) => join(root, 'node_modules', name));

try {
  await Promise.all([
    buildAddon(),
    buildPrograms(),
    buildOptional(),
    bundle({ entryPoints: { library: 'src/library/index.ts' } }),
  ]);
  writeLicences(headerPackages.filter(existsSync));
} catch (error) {
  console.error(`build failed: ${error.message}`);
  process.exit(1);
}
