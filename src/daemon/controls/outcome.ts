import { DBusError, invalidArgument, unavailable, writeFailure } from '../../dbus/errors';
import { fullName } from '../../dbus/schema';
import { messageOf } from '../../system/text';
import { EncodeError } from '../../wire';
import { BusyError } from '../errors';
import type { Holdings, Scope } from '../scope';
import { Troubles } from '../troubles';

/** By record, and apart from the device's own, so that no client can crowd those out. */
const clientTroubles = new WeakMap<Holdings, Troubles>();

/** What a client is told when its write ends with `error`. */
export function toDBusError(error: unknown): DBusError {
  if (error instanceof DBusError) return error;
  if (error instanceof EncodeError) return invalidArgument(error.message);
  if (error instanceof BusyError) return unavailable(error.message);
  return writeFailure(messageOf(error));
}

/** Runs a client's request, and logs a failure that is not the client's. */
export async function logged<T>(scope: Scope, what: string, work: () => Promise<T>): Promise<T> {
  const troubles = clientTroubles.get(scope.holdings) ?? new Troubles('D-Bus', scope.daemon);
  clientTroubles.set(scope.holdings, troubles);
  try {
    const result = await work();
    troubles.clear(what);
    return result;
  } catch (error) {
    const isRefusal =
      error instanceof BusyError || (error instanceof DBusError && !error.name.endsWith('Failure'));
    const cause = `${what} failed: ${messageOf(error)}`;
    if (isRefusal) scope.daemon.log.debug(cause);
    else troubles.mention(what, cause);
    throw toDBusError(error);
  }
}

/** The key of the enumeration value that a client named, in full or by its last element. */
export function chosen<K extends string>(
  given: string,
  prefix: string,
  names: Readonly<Record<K, string>>,
): K {
  const entries = Object.entries(names) as [K, string][];
  const found = entries.find(([, name]) => [name, fullName(`${prefix}.${name}`)].includes(given));
  if (found) return found[0];
  throw invalidArgument(`expected ${fullName(prefix)}.{${Object.values(names).join(',')}}`);
}

/** Refuses a value outside a range, and any value while the range is not known. */
export function checkRange(value: number, min: number | undefined, max: number | undefined): void {
  if (min === undefined || max === undefined) {
    throw unavailable('the device has not reported the allowed range yet');
  }
  if (!(value >= min && value <= max)) {
    throw invalidArgument(`${value} is outside the range ${min} to ${max}`);
  }
}
