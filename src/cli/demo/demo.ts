// A private bus, a simulated board and the daemon. All sockets are abstract, so no file is made.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { connectBus } from '../../dbus/connection';
import { mirrorObjects, type MirroredObject } from '../../dbus/mirror';
import { Children } from './children';
import { readingsOf, sensorScope, tableOf, type Reading } from './readings';

/** The package's folder, seen from the bundle. */
const root = join(__dirname, '..');
const patience = 60_000;
const endingSignals = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];
/** The alternate screen, with no cursor and no wrapping. */
const screen = { take: '\x1b[?1049h\x1b[?25l\x1b[?7l', giveBack: '\x1b[?7h\x1b[?25h\x1b[?1049l' };

async function startBoard(children: Children, name: string, address: string): Promise<void> {
  const busFlags = ['--session', '--nofork', '--print-address', `--address=${address}`];
  const bus = children.start('dbus-daemon', busFlags, 'Run: sudo apt-get install dbus-daemon');
  await once(bus, 'data');
  const start = (program: string, ...args: string[]): void =>
    void children.start(join(root, 'bin', program), args, 'Run: npm run build');
  start('nsmMockupResponder', '--transport', `demux:${name}`);
  start('nsmd', '--config', join(root, 'examples/board'));
}

async function printOnce(read: () => Reading[]): Promise<void> {
  const isComplete = (all: Reading[]): boolean =>
    all.length > 0 && all.every(({ value }) => !Number.isNaN(value));
  while (!isComplete(read()) && process.uptime() * 1000 < patience) await delay(100);
  console.log(tableOf(read()).join('\n'));
  if (!isComplete(read())) throw new Error(`not every sensor had a value in ${patience / 1000} s`);
}

async function showLive(read: () => Reading[], address: string): Promise<never> {
  const { stdout } = process;
  for (;;) {
    const lines = [
      'nsmd on a simulated board, read over D-Bus. ! is an alarm. Ctrl-C ends.',
      '',
      ...(read().length > 0 ? tableOf(read()) : ['Starting...']),
      '',
      'To look around from another terminal:',
      `  export DBUS_SYSTEM_BUS_ADDRESS=${address}`,
      '  busctl tree xyz.openbmc_project.NSM',
    ].slice(0, stdout.rows || undefined);
    stdout.write(`\x1b[H${lines.join('\x1b[K\n')}\x1b[J`);
    await delay(250);
  }
}

/** Resolves when the demo is over and its processes are gone. */
export async function runDemo(isLive: boolean): Promise<void> {
  const name = `nsmd-demo-${randomBytes(4).toString('hex')}`;
  const address = `unix:abstract=${name}`;
  const children = new Children({ ...process.env, DBUS_SYSTEM_BUS_ADDRESS: address });
  const interruption = new Promise((resolve) => {
    for (const signal of endingSignals) process.on(signal, resolve);
    process.stdout.on('error', resolve);
  });
  // Ctrl-C reaches the children too, and one of them may be heard of first.
  const failure = children.failure.finally(() => delay(100));

  const show = async (): Promise<void> => {
    await startBoard(children, name, address);
    let objects: readonly MirroredObject[] = [];
    mirrorObjects(await connectBus(address), sensorScope, (latest) => (objects = latest));
    const read = (): Reading[] => readingsOf(objects);
    await (isLive ? showLive(read, address) : printOnce(read));
  };
  if (isLive) process.stdout.write(screen.take);
  try {
    await Promise.race([interruption, failure, show()]);
  } finally {
    await children.stop();
    if (isLive) process.stdout.write(screen.giveBack);
  }
}
