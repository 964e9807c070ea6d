// Reads the daemon's objects and drives its controls, as a Redfish server does.
import { Variant } from 'dbus-next';
import { expect, vi } from 'vitest';

export const system = '/xyz/openbmc_project/inventory/system';

/** For `startDaemon`, so that a test need not wait 30 s for the next reading. */
export const quickPolls = ['--rr-refresh-limit', 300];

const lastWord = (value) =>
  typeof value === 'string' ? value.replace(/^(xyz|com)\..*\./, '') : value;

export function objectsOf({ client }) {
  /** The properties of one interface or of all, with an enumeration's value by its last word. */
  const read = async (path, name = '') => {
    const properties = await client.getAll(path, name).catch(() => undefined);
    const short = (value) => (Array.isArray(value) ? value.map(lastWord) : lastWord(value));
    return (
      properties && Object.fromEntries(Object.entries(properties).map(([k, v]) => [k, short(v)]))
    );
  };
  /** Calls a method that returns a status object, and gives the last word of its outcome. */
  const operate = async (...request) => {
    const [path] = await client.call(...request);
    const outcome = async () => (await read(path)).Status.replace('InProgress', '');
    return vi.waitUntil(outcome, { timeout: 20_000, interval: 10 });
  };
  return {
    read,
    operate,
    /** Waits until the object, or one interface of it, has these values. */
    shows: (path, values, name?) => expect.poll(() => read(path, name)).toMatchObject(values),
    /** The two ways to write a property. Each gives `Success` or the last word of the error. */
    writers: {
      'Properties.Set': (...request) =>
        client.set(...request).then(
          () => 'Success',
          (error) => lastWord(error.name),
        ),
      'Async.Set': (path, name, key, type, value) =>
        operate(path, 'com.nvidia.Async.Set', 'Set', 'ssv', [
          name.replace(/^~/, 'xyz.openbmc_project.'),
          key,
          new Variant(type, value),
        ]),
    },
  };
}

export const ways = ['Properties.Set', 'Async.Set'] as const;
