import { control } from '../../daemon/controls';
import type { DeviceScope } from '../../daemon/device-scope';
import { dbusInterface, enumeration } from '../../dbus/schema';
import * as commands from '../../nsm/commands/configuration';
import { feed } from '../feed';

const mode = dbusInterface('com.nvidia.ErrorInjection.ErrorInjection', {
  ErrorInjectionModeEnabled: 'b',
  PersistentDataModified: 'b',
});

const capability = dbusInterface('com.nvidia.ErrorInjection.ErrorInjectionCapability', {
  Enabled: 'b',
  Supported: 'b',
  Type: enumeration('com.nvidia.ErrorInjection.ErrorInjectionCapability.Type', 'Unknown'),
});

const { memory, pcie, nvlink, thermal } = commands.errorInjectionTypes;
const bits = {
  MemoryErrors: memory,
  PCIeErrors: pcie,
  NVLinkErrors: nvlink,
  ThermalErrors: thermal,
};

function publishCapability(scope: DeviceScope, parent: string, Type: string, bit: number): void {
  const row = scope.publish(`${parent}/${Type}`, capability, { Type });
  feed(scope, row, commands.getSupportedErrorInjections, {}, 'static', ({ types }) => ({
    Supported: types.includes(bit),
  }));
  const reading = feed(scope, row, commands.getErrorInjections, {}, 'roundRobin', ({ types }) => ({
    Enabled: types.includes(bit),
  }));
  control(scope, row, 'Enabled', async (enabled) => {
    // The command takes the whole mask, and the last poll of it may be out of date.
    const { types } = await scope.call(commands.getErrorInjections, {});
    const others = types.filter((type) => type !== bit);
    await scope.call(commands.setErrorInjections, { types: enabled ? [...others, bit] : others });
    await reading.refresh();
  });
}

export function publishErrorInjection(scope: DeviceScope, devicePath: string): void {
  const path = `${devicePath}/ErrorInjection`;
  const row = scope.publish(path, mode);
  const reading = feed(scope, row, commands.getErrorInjectionMode, {}, 'roundRobin', (now) => ({
    ErrorInjectionModeEnabled: now.enabled,
    PersistentDataModified: now.options.persistent,
  }));
  control(scope, row, 'ErrorInjectionModeEnabled', async (enabled) => {
    await scope.call(commands.setErrorInjectionMode, { enabled });
    await reading.refresh();
  });
  for (const [type, bit] of Object.entries(bits)) publishCapability(scope, path, type, bit);
}
