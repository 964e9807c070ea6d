import { control, writer } from '../daemon/controls';
import type { DeviceScope, Pace } from '../daemon/device-scope';
import { dbusInterface } from '../dbus/schema';
import { getPortDisableFuture, setPortDisableFuture } from '../nsm/commands/ports';
import { feed } from './feed';

const disableFuture = dbusInterface('com.nvidia.NVLink.NVLinkDisableFuture', {
  PortDisableFuture: 'ay',
});

/** The ports of a GPU or a switch that stay down after its next reset. */
export function publishPortDisableFuture(scope: DeviceScope, path: string, pace: Pace): void {
  const row = scope.publish(path, disableFuture);
  const reading = feed(scope, row, getPortDisableFuture, {}, pace, ({ ports }) => ({
    PortDisableFuture: Uint8Array.from(ports),
  }));
  const write = writer(scope, setPortDisableFuture, reading);
  control(scope, row, 'PortDisableFuture', (ports) => write({ ports: [...ports] }));
}
