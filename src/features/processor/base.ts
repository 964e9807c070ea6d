// What a processor is and where it sits.
import { byte, objectPath, optional, text } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { dbusInterface, enumeration } from '../../dbus/schema';
import { getInventory } from '../../nsm/commands/inventory';
import * as decorators from '../decorators';
import { feed } from '../feed';
import { decorate, decoratorKeys, publishAsset, publishUuid, readInventory } from '../inventory';
import { associations, enumerator, targets } from '../keys';
import { persistentMemory } from '../memory/interfaces';
import { feedPcieEcc, pcieEcc } from '../pcie-errors';
import { part } from './part';

const fpgaType = dbusInterface('~Inventory.Decorator.FpgaType', {
  FpgaType: enumeration('~Inventory.Decorator.FpgaType.FPGAType', 'Discrete'),
});

export const base = feature({
  types: ['NSM_Processor'],
  keys: { InventoryObjPath: objectPath, Associations: associations, ...decoratorKeys },
  build({ InventoryObjPath: path, ...config }, scope) {
    if (scope.settings.acceleratorDbus) scope.share(path, decorators.accelerator);
    scope.associate(path, config.Associations);
    for (const chassis of targets(config.Associations, 'parent_chassis')) {
      scope.associate(path, [['contained_by', 'containing', chassis]]); // For upstream bmcweb.
    }
    scope.publish(path, decorators.health);
    decorate(scope, path, config);
    publishUuid(scope, path);
    readInventory(scope, scope.publish(path, decorators.revision), { Version: 'devicePartNumber' });
    const memory = scope.publish(path, persistentMemory);
    feed(scope, memory, getInventory.of.memoryCapacity, {}, 'static', ({ value }) => ({
      VolatileSizeInKiB: value * 1024,
    }));
  },
});

export const asset = part('Asset', { Manufacturer: optional(text) }, (scope, path, _, config) => {
  publishAsset(scope, path, 'devicePartNumber', { Manufacturer: config.Manufacturer });
});

export const pcie = part(
  'PCIe',
  { DeviceId: byte, Count: optional(byte, 0) },
  (scope, path, pace, { DeviceId, Count }) => {
    feedPcieEcc(scope, scope.share(path, pcieEcc), DeviceId, pace);
    for (let index = 0; index < Count; index++) {
      feedPcieEcc(scope, scope.share(`${path}/Ports/PCIe_${index}`, pcieEcc), DeviceId, pace);
    }
  },
);

export const fpga = feature({
  types: ['NSM_FpgaProcessor'],
  keys: {
    InventoryObjPath: objectPath,
    FpgaType: optional(enumerator),
    LocationType: optional(enumerator),
    Health: optional(enumerator),
    Associations: associations,
  },
  build({ InventoryObjPath: path, FpgaType, LocationType, Health, Associations }, scope) {
    scope.publish(path, decorators.accelerator, { Type: 'FPGA' });
    scope.publish(path, fpgaType, { FpgaType });
    scope.publish(path, decorators.asset, { Manufacturer: 'NVIDIA' });
    scope.publish(path, decorators.location, { LocationType });
    scope.publish(path, decorators.health, { Health });
    scope.associate(path, Associations);
  },
});
