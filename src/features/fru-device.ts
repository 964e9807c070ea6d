// The object that Entity Manager's probes match to learn that a device is there.
import { perDevice } from '../daemon/feature';
import { dbusInterface } from '../dbus/schema';
import { deviceTypes } from '../nsm/codes';
import { getInventory } from '../nsm/commands/inventory';

const sources = {
  BOARD_PART_NUMBER: getInventory.of.boardPartNumber,
  SERIAL_NUMBER: getInventory.of.serialNumber,
  DEVICE_UUID: getInventory.of.guid,
  MARKETING_NAME: getInventory.of.marketingName,
  BUILD_DATE: getInventory.of.buildDate,
};

export const fruDevice = perDevice(({ device, endpoint, identity, instance }, scope) => {
  const replace = scope.replaceable();
  const properties: Record<string, readonly [string, unknown]> = {
    DEVICE_TYPE: ['y', identity.deviceType],
    INSTANCE_NUMBER: ['y', instance],
    UUID: ['s', endpoint.uuid ?? ''],
  };
  const awaited = new Set(
    identity.deviceType === deviceTypes.Baseboard ? [] : Object.keys(sources),
  );
  let shown = '';

  // A probe fills its templates once, so the object appears whole, and anew if anything changes.
  const show = (): void => {
    if ((awaited.size > 0 && !device.settled) || shown === JSON.stringify(properties)) return;
    shown = JSON.stringify(properties);
    const path = `/xyz/openbmc_project/FruDevice/${endpoint.eid}`;
    replace((part) => part.publish(path, dbusInterface('~FruDevice', properties)));
  };
  for (const [name, command] of Object.entries(sources).filter(([key]) => awaited.has(key))) {
    const tried = (): void => {
      if (scope.slot.online) awaited.delete(name);
      show();
    };
    const read = ({ value }: { value: string }): void => {
      properties[name] = ['s', value];
      tried();
    };
    scope.poll(command, {}, 'static', read, tried);
  }
  scope.onClose(device.changes.add(show));
  show();
});
