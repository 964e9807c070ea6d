// What any inventory object says of itself, from its record and its device's inventory properties.
import { optional, type Parsed, record, text } from '../daemon/config/keys';
import type { DeviceScope, Pace } from '../daemon/device-scope';
import type { Scope } from '../daemon/scope';
import type { Interface, Properties } from '../dbus/schema';
import type { Row } from '../dbus/store';
import { deviceTypes } from '../nsm/codes';
import type { Command } from '../nsm/command';
import { getInventory } from '../nsm/commands/inventory';
import { area, asset, health, location, locationCode, powerLimit, uuid } from './decorators';
import { feed } from './feed';
import { enumerator } from './keys';

export const inventoryRoot = '/xyz/openbmc_project/inventory/system';
export const softwareRoot = '/xyz/openbmc_project/software';

/** The sub-records that hold nothing but an interface's constant properties. */
export const decoratorKeys = {
  Area: optional(record({ PhysicalContext: enumerator })),
  Health: optional(record({ Health: enumerator })),
  Location: optional(record({ LocationType: enumerator })),
  LocationCode: optional(record({ LocationCode: text })),
};

export function decorate(scope: Scope, path: string, config: Parsed<typeof decoratorKeys>): void {
  if (config.Area) scope.publish(path, area, config.Area);
  if (config.Health) scope.publish(path, health, config.Health);
  if (config.Location) scope.publish(path, location, config.Location);
  if (config.LocationCode) scope.publish(path, locationCode, config.LocationCode);
}

type Forms = typeof getInventory.of;

/** The inventory properties whose value is a `T`. */
type SourceOf<T> = {
  [K in keyof Forms]: ReturnType<Forms[K]['response']['read']>['value'] extends T ? K : never;
}[keyof Forms];

type Sources<I extends Interface> = { [K in keyof Properties<I>]?: SourceOf<Properties<I>[K]> };

/** Fills properties of a row, once, as in `{ Model: 'marketingName' }`. */
export function readInventory<I extends Interface>(
  scope: DeviceScope,
  row: Row<I>,
  sources: Sources<I>,
): void {
  for (const [property, source] of Object.entries(sources)) {
    const form = getInventory.of[source as keyof Forms] as Command<object, { value: unknown }>;
    feed(scope, row, form, {}, 'static', ({ value }) => ({ [property]: value }) as never);
  }
}

/** An asset with the device's model, its serial number, and one of its two part numbers. */
export function publishAsset(
  scope: DeviceScope,
  path: string,
  PartNumber: 'boardPartNumber' | 'devicePartNumber',
  constants: Partial<Properties<typeof asset>>,
): Row<typeof asset> {
  const row = scope.publish(path, asset, constants);
  readInventory(scope, row, { PartNumber, SerialNumber: 'serialNumber', Model: 'marketingName' });
  return row;
}

/** The device's GUID. Where it has none, as a baseboard never does, its MCTP UUID. */
export function publishUuid(scope: DeviceScope, path: string): void {
  const { slot } = scope;
  const row = scope.publish(path, uuid);
  let guid: string | undefined;
  const show = (): void => row.update({ UUID: guid ?? slot.device?.endpoint.uuid });
  scope.followDevice(show);
  if (slot.selector.identity?.deviceType === deviceTypes.Baseboard) return;
  scope.poll(getInventory.of.guid, {}, 'static', ({ value }) => {
    guid = value;
    show();
  });
}

/** The range of the device's power limit, in whole watts. A bound that is not set is all ones. */
export function publishPowerLimit(scope: DeviceScope, path: string, pace: Pace): void {
  const row = scope.publish(path, powerLimit);
  const { minDevicePower, maxDevicePower } = getInventory.of;
  const whole = (watts: number | null): number => Math.trunc(watts ?? 0xffffffff);
  feed(scope, row, minDevicePower, {}, pace, ({ value }) => ({ MinPowerWatts: whole(value) }));
  feed(scope, row, maxDevicePower, {}, pace, ({ value }) => ({ MaxPowerWatts: whole(value) }));
}

/** The type of a record's device. Where only the device can tell, the record is built again then. */
export function deviceTypeOf({ slot, holdings }: DeviceScope): number | undefined {
  const current = (): number | undefined =>
    (slot.selector.identity ?? slot.device?.identity)?.deviceType;
  if (current() === undefined) {
    holdings.undo.push(slot.changes.add(() => current() !== undefined && holdings.rebuild()));
  }
  return current();
}
