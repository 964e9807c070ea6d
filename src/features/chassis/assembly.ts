import { flag, objectName, optional, type Parsed, record, text } from '../../daemon/config/keys';
import type { DeviceScope } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { dbusInterface } from '../../dbus/schema';
import { getInventory } from '../../nsm/commands/inventory';
import { noBuildDate, revision } from '../decorators';
import { feed } from '../feed';
import { decorate, decoratorKeys, publishAsset, readInventory } from '../inventory';
import { chassisPath } from './interfaces';

const assemblyItem = dbusInterface('~Inventory.Item.Assembly', {});

const keys = {
  ChassisName: objectName,
  Name: objectName,
  Asset: optional(record({ Name: optional(text), Vendor: optional(text) })),
  ...decoratorKeys,
};

/** Returns its path. */
function publishAssembly(
  scope: DeviceScope,
  config: Parsed<typeof keys>,
  ofDevice: boolean,
): string {
  const path = `${chassisPath(config.ChassisName)}/${config.Name}`;
  scope.publish(path, assemblyItem);
  decorate(scope, path, config);
  if (config.Asset) {
    const { Name, Vendor: Manufacturer } = config.Asset;
    const partNumber = ofDevice ? 'devicePartNumber' : 'boardPartNumber';
    const row = publishAsset(scope, path, partNumber, { Name, Manufacturer });
    feed(scope, row, getInventory.of.buildDate, {}, 'static', ({ value }) => ({
      BuildDate: value === '0' ? noBuildDate : value,
    }));
  }
  return path;
}

export const assembly = feature({
  types: ['NSM_ChassisAssembly'],
  keys: { ...keys, DeviceAssembly: optional(flag, false) },
  build(config, scope) {
    publishAssembly(scope, config, config.DeviceAssembly);
  },
});

export const networkAssembly = feature({
  types: ['NSM_NVSwitch_ChassisAssembly', 'NSM_NVLinkMgmtNic_ChassisAssembly'],
  keys,
  build(config, scope) {
    const path = publishAssembly(scope, config, true);
    readInventory(scope, scope.publish(path, revision), { Version: 'infoRomVersion' });
  },
});
