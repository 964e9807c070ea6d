// Bundles serialport and i2c-bus into dist/optional/, for installs that have no node_modules.
// meson compiles each one's addon, and puts both beside the programs' bundles.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, common, root } from './bundling.mjs';

// Each package, with the one through which it would search for its addon.
const addonFinders = { serialport: 'node-gyp-build', 'i2c-bus': 'bindings' };

const withAddonBeside = (name) => ({
  name: 'addon beside the bundle',
  setup(bundler) {
    const filter = new RegExp(`^${addonFinders[name]}$`);
    const contents = `module.exports = () => require('./${name}.node');`;
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: 'finder' }));
    bundler.onLoad({ filter, namespace: 'finder' }, () => ({ contents }));
  },
});

export async function buildOptional() {
  for (const name of Object.keys(addonFinders)) {
    if (!existsSync(join(root, 'node_modules', name))) continue;
    await bundle({
      entryPoints: { [name]: name },
      outdir: join(common.outdir, 'optional'),
      external: ['*.node', 'supports-color'],
      plugins: [withAddonBeside(name)],
    });
  }
}
