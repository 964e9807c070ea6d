// The running daemon, as a D-Bus client sees it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Bus } from '../../../dbus/connection';
import type { Variant } from '../../../dbus/schema';
import { TimeoutError } from '../../../mctp/requester';
import { withBus } from '../../bus';
import { UsageError } from '../../errors';

const pollInterval = 50;
const patience = 60_000;

export class DaemonObject {
  constructor(
    private readonly bus: Bus,
    readonly path: string,
  ) {}

  call(name: string, member: string, signature = '', body: unknown[] = []): Promise<unknown[]> {
    const destination = 'xyz.openbmc_project.NSM';
    return this.bus.call({
      destination,
      path: this.path,
      interface: name,
      member,
      signature,
      body,
    });
  }

  async get(name: string, property: string): Promise<unknown> {
    const [variant] = await this.call('org.freedesktop.DBus.Properties', 'Get', 'ss', [
      name,
      property,
    ]);
    return (variant as Variant).value;
  }

  /** In one call, so that the values belong together. */
  async getAll(name: string): Promise<Record<string, unknown>> {
    const [all] = await this.call('org.freedesktop.DBus.Properties', 'GetAll', 's', [name]);
    const entries = Object.entries(all as Record<string, Variant>);
    return Object.fromEntries(entries.map(([key, { value }]) => [key, value]));
  }

  /** Waits until a status, alone or first in a struct, is no longer `InProgress`. */
  async outcome(name: string, property: string): Promise<string[]> {
    for (let waited = 0; waited < patience; waited += pollInterval) {
      const fields = [await this.get(name, property)].flat() as string[];
      if (!fields[0]?.endsWith('.InProgress')) return fields;
      await sleep(pollInterval);
    }
    throw new TimeoutError(`${this.path} is still in progress after ${patience} ms`);
  }
}

export async function withObject(
  path: string,
  use: (object: DaemonObject) => Promise<void>,
): Promise<void> {
  await withBus((bus) => use(new DaemonObject(bus, path)));
}

function objectPath(text: string): string {
  if (/^(\/\w+)+$/.test(text)) return text;
  throw new UsageError(`"${text}" is not a D-Bus object path`);
}

/** Defines a subcommand whose only flag is the object that it works on. */
export const onObject =
  (what: string, use: (object: DaemonObject) => Promise<void>) =>
  (command: Command): Command =>
    command
      .requiredOption('-o, --object_path <path>', what, objectPath)
      .action((flags: { object_path: string }) => withObject(flags.object_path, use));

export function checkSuccess(status = ''): void {
  if (!status.endsWith('.Success')) throw new Error(`the status is ${status.replace(/.*\./, '')}`);
}
