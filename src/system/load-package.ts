import { existsSync } from 'node:fs';
import { messageOf } from './text';

/** For what is optional or costs memory, and so is loaded on use. */
export function loadPackage(name: string): unknown {
  // meson installs no node_modules, but a bundle of each package beside ours.
  const bundled = `${__dirname}/${name}.js`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- node:module slows every start
    return require(existsSync(bundled) ? bundled : name);
  } catch (error) {
    const cause = messageOf(error).split('\n')[0] ?? '';
    throw new Error(`it needs the npm package ${name} (${cause})`, { cause: error });
  }
}
