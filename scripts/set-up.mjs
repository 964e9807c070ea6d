// Takes a fresh clone to a finished build. `set-up.mjs GROUP...` names the Debian packages to have:
// as root it installs those that are missing, and otherwise it prints the command.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, URL } from 'node:url';

const compiler = 'command -v ${CXX:-c++}';
// Each package, with a shell command that succeeds if it is there.
const groups = {
  demo: { 'g++': compiler, 'dbus-daemon': 'command -v dbus-daemon' },
  // The optional i2c-bus is built with make and python3, and npm leaves it out without them.
  build: { 'g++': compiler, make: 'command -v make', python3: 'command -v python3' },
  test: {
    systemd: 'command -v busctl',
    'python3-dbus': '/usr/bin/python3 -c "import dbus"',
    tshark: 'command -v tshark',
  },
};

const root = fileURLToPath(new URL('..', import.meta.url));
const succeeds = (check) => spawnSync(check, { shell: true, stdio: 'ignore' }).status === 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function run(command) {
  // With nodedir, node-gyp builds i2c-bus on the headers that we use too, and downloads none.
  const nodedir = join(process.execPath, '../..');
  const env = { npm_config_nodedir: nodedir, ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  // Progress goes to stderr, so that stdout holds only what the user asked for.
  const { status } = spawnSync(command, { shell: true, cwd: root, env, stdio: ['ignore', 2, 2] });
  if (status !== 0) fail(`This failed: ${command}`);
}

if (parseInt(process.versions.node) < 20)
  fail(`Node 20 or later is needed, not ${process.version}`);

const missing = process.argv
  .slice(2)
  .flatMap((group) => Object.entries(groups[group]))
  .flatMap(([name, check]) => (succeeds(check) ? [] : [name]));
if (missing.length > 0) {
  const steps = [
    'apt-get update',
    `apt-get install -y --no-install-recommends ${missing.join(' ')}`,
  ];
  if (process.getuid() === 0 && succeeds('command -v apt-get')) steps.forEach(run);
  else fail(`Packages are missing. Run:\n  ${steps.map((step) => `sudo ${step}`).join(' && ')}`);
}

if (!existsSync(`${root}dist/nsmd.node`)) console.error('Building; the first time takes a minute.');
// npm writes this file last, so an install that was interrupted is done again.
if (!existsSync(`${root}node_modules/.package-lock.json`)) {
  run('npm ci --include=dev --no-audit --no-fund');
}
await import('./build.mjs');
