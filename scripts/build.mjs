// Builds the addon and the bundles into dist/, and the launchers into bin/.
import { buildAddon } from './build-addon.mjs';
import { buildPrograms } from './build-programs.mjs';

try {
  await Promise.all([buildAddon(), buildPrograms()]);
} catch (error) {
  console.error(`build failed: ${error.message}`);
  process.exit(1);
}
