import { DBusError, invalidArgument, unavailable, writeFailure } from '../../dbus/errors';
import { messageOf } from '../../system/text';
import { EncodeError } from '../../wire';
import { BusyError } from '../errors';

/** What a client is told when its write ends with `error`. */
export function toDBusError(error: unknown): DBusError {
  if (error instanceof DBusError) return error;
  if (error instanceof EncodeError) return invalidArgument(error.message);
  if (error instanceof BusyError) return unavailable(error.message);
  return writeFailure(messageOf(error));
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
