import type { DeviceScope, Pace, Reading } from '../daemon/device-scope';
import type { Interface, Properties } from '../dbus/schema';
import type { Row } from '../dbus/store';
import type { Command } from '../nsm/command';

/**
 * Keeps a row in step with a request. While there is no current response, the properties in
 * `unknown` show that, and the others keep their last value.
 */
export function feed<I extends Interface, Q, R>(
  scope: DeviceScope,
  row: Row<I>,
  command: Command<Q, R>,
  request: NoInfer<Q>,
  pace: Pace,
  values: (response: R) => Partial<Properties<I>>,
  unknown?: Partial<Properties<I>>,
): Reading<R> {
  const lost = unknown && ((): void => row.update(unknown));
  lost?.();
  return scope.poll(command, request, pace, (response) => row.update(values(response)), lost);
}
