// What all bundles share: esbuild's options, and the licences of the packages that went in.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, URL } from 'node:url';
import { build } from 'esbuild';
import { withoutUnusedModules } from './unused-modules.mjs';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const common = {
  absWorkingDir: root,
  outdir: join(root, 'dist'),
  bundle: true,
  platform: 'node',
  target: 'node20',
  // Its default entry is UMD, whose require() calls esbuild cannot follow.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  plugins: [withoutUnusedModules],
  // V8 keeps the source in memory, and flash is small. Names and lines stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  logLevel: 'warning',
};

const packageFolders = new Set();

export async function bundle(options) {
  const result = await build({ ...common, ...options, metafile: true });
  for (const input of Object.keys(result.metafile.inputs)) {
    const [folder] = /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input) ?? [];
    if (folder) packageFolders.add(resolve(root, folder));
  }
  return result;
}

/** Covers all that `bundle` has been given so far, and the packages of C++ headers in `more`. */
export function writeLicences(more) {
  const notices = [...packageFolders, ...more].map((folder) => {
    const read = (file) => readFileSync(join(folder, file), 'utf8').trim();
    const { name, version, license } = JSON.parse(read('package.json'));
    const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`== ${name} ${version} (${license}) ==`, ...texts.map(read), ''].join('\n\n');
  });
  writeFileSync(join(common.outdir, 'THIRD-PARTY-LICENSES'), [...new Set(notices)].sort().join(''));
}
