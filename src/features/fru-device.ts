// The object that Entity Manager's probes match to learn that a device is there.
import { objectName } from '../daemon/config/keys';
import { isFirstRoute } from '../daemon/devices/fleet';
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

export const fruDevice = perDevice((member, scope) => {
  const { device, endpoint, identity, instance } = member;
  const { fleet, publisher } = scope.daemon;
  const properties: Record<string, readonly [string, unknown]> = {
    DEVICE_TYPE: ['y', identity.deviceType],
    INSTANCE_NUMBER: ['y', instance],
    UUID: ['s', endpoint.uuid ?? ''],
  };
  const awaited = new Set(
    identity.deviceType === deviceTypes.Baseboard ? [] : Object.keys(sources),
  );

  // A probe fills its templates once, so the object appears whole, and anew if anything changes.
  const publish = scope.whileListed((_: string, part) => {
    const schema = dbusInterface('~FruDevice', properties);
    const path = `/xyz/openbmc_project/FruDevice/${endpoint.eid}`;
    // Another network may have the same EID.
    const isTaken = publisher.store.find(path, schema);
    part.publish(isTaken ? `${path}_${objectName.parse(endpoint.transport)}` : path, schema);
  });
  const show = (): void => {
    if (awaited.size > 0 && !device.settled) return;
    publish(isFirstRoute(member, fleet) ? [JSON.stringify(properties)] : []);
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
  scope.onClose(fleet.changes.add(show));
  show();
});
