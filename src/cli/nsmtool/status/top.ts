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

/** Rewrites only the lines that changed, with VT100 codes and no modes that would need undoing. */
function screen(): (lines: string[]) => void {
  let shown: string[] | undefined;
  process.stdout.on('resize', () => (shown = undefined));
  return (all) => {
    // A serial console reports no size.
    const [height, width] = [process.stdout.rows || 24, process.stdout.columns || 80];
    const room = Math.max(height - 2, 1);
    const more = `... and ${all.length - room} more, which --once lists`;
    const fitting = all.length > room + 1 ? [...all.slice(0, room), more] : all;
    const lines = fitting.map((line) => line.slice(0, width - 1));
    const changes = lines.map((line, row) =>
      line === shown?.[row] ? '' : `\x1b[${row + 1}H${line}\x1b[K`,
    );
    process.stdout.write(`${changes.join('')}\x1b[${lines.length + 1}H\x1b[J`);
    shown = lines;
  };
}

/** Goes on through a restart of the daemon, which is when one wants to watch. */
async function watch(bus: Bus, first: Status, interval: number): Promise<never> {
  const isScreen = isatty(1) && process.env.TERM !== 'dumb';
  const show = isScreen ? screen() : (lines: string[]) => print(`${lines.join('\n')}\n`);
  let earlier: Status | undefined = first;
  if (isScreen) show(linesOf(first, undefined));
  for (;;) {
    await delay(interval * 1000);
    const status = await readStatus(bus).catch((error: unknown) => {
      if (!bus.link.open) throw error;
      show([printable(messageOf(error))]);
      return undefined;
    });
    if (status) show(linesOf(status, earlier));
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
