import { setTimeout as delay } from 'node:timers/promises';
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import type { Status } from '../../../daemon/status/interface';
import type { Bus } from '../../../dbus/connection';
import { messageOf, printable } from '../../../system/text';
import { decimal } from '../../numbers';
import { print, printJson } from '../../output';
import { withBus } from '../../bus';
import { readStatus } from '../../running-daemon';
import { linesOf, rowsOf } from './top-table';

interface Flags {
  readonly once?: boolean;
  readonly json?: boolean;
  readonly interval: number;
}

/** How long the last figures stay on the screen while the daemon does not answer. */
const staleAfter = 2000;

/**
 * Uses VT100 codes, and no mode that would need undoing. Every line is written each time, since a
 * kernel message may have scrolled the console and left old figures in view.
 */
function paint(lines: readonly string[]): void {
  // A serial console reports no size.
  const width = (process.stdout.columns || 80) - 1;
  const text = lines.map((line) => `${line.slice(0, width)}\x1b[K\n`).join('');
  process.stdout.write(`\x1b[H${text}\x1b[J`);
}

/** Keeps what is typed off the screen. Node restores the terminal, however the process ends. */
function watchKeys(): void {
  if (!isatty(0)) return;
  process.stdin.setRawMode(true).unref();
  process.stdin.on('data', (keys: Buffer) => {
    if (keys.includes('\x03')) process.kill(process.pid, 'SIGINT');
    else if (keys.includes('q')) process.exit();
  });
}

/** Goes on through a restart of the daemon, which is when one wants to watch. */
async function watch(bus: Bus, first: Status, interval: number): Promise<never> {
  const isScreen = isatty(1) && process.env.TERM !== 'dumb';
  const show = isScreen ? paint : (lines: string[]) => print(`${lines.join('\n')}\n`);
  const height = (): number => (isScreen ? (process.stdout.rows || 24) - 1 : Infinity);
  let earlier: Status | undefined = first;
  if (isScreen) {
    watchKeys();
    show(linesOf(first, undefined, height()));
  }
  for (;;) {
    await delay(interval * 1000);
    const waiting = setTimeout(() => show(['Waiting for nsmd to answer']), staleAfter);
    const status = await readStatus(bus)
      .finally(() => clearTimeout(waiting))
      .catch((error: unknown) => {
        if (!bus.link.open) throw error;
        show([printable(messageOf(error))]);
        return undefined;
      });
    if (status) show(linesOf(status, earlier, height()));
    earlier = status;
  }
}

async function top(bus: Bus, { once, json, interval }: Flags): Promise<void> {
  const first = await readStatus(bus);
  if (!once && !json) return watch(bus, first, interval);
  await delay(interval * 1000);
  const status = await readStatus(bus);
  if (json) printJson(rowsOf(status, first));
  else print(linesOf(status, first).join('\n'));
}

export function define(command: Command): void {
  command
    .option('--once', 'print one table and end')
    .option('--json', 'print one table as JSON and end')
    .option('--interval <seconds>', 'the time over which rates are taken', decimal(0.1, 3600), 1)
    .action((flags: Flags) => withBus((bus) => top(bus, flags)));
}
