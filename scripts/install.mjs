// Makes the parts of the npm package that depend on the machine: the addon and the bytecode.
import { readdirSync } from 'node:fs';
import { fileURLToPath, URL } from 'node:url';
import { buildAddon } from './build-addon.mjs';
import { saveBytecode } from './bytecode.mjs';

const dist = fileURLToPath(new URL('../dist/', import.meta.url));

try {
  await buildAddon();
  const pieces = readdirSync(dist).filter((file) => /\..+\.js$/.test(file));
  for (const piece of pieces) saveBytecode(dist + piece);
} catch (error) {
  console.error(`install failed: ${error.message}`);
  process.exit(1);
}
