// A baseboard's PCIe retimers. Redfish sees each as a chassis, a device, a switch and its ports.
import { integer, objectName, objectPath, optional, text } from '../../daemon/config/keys';
import { boardFeature, feature } from '../../daemon/feature';
import { getPcieGroup } from '../../nsm/commands/pcie';
import { chassisItem, chassisPath } from '../chassis/interfaces';
import { asset, health, location } from '../decorators';
import { feed } from '../feed';
import { associations, priority } from '../keys';
import { pcieEcc } from '../pcie-errors';
import { portItem } from '../ports/interfaces';
import { switchItem } from '../switch/interfaces';
import { hexadecimal, portKeys, publishLink, publishPcieClock, publishPcieDevice } from './link';

const keys = {
  Name: objectName,
  /** The folder of its object. */
  InventoryObjPath: objectPath,
  DeviceInstance: optional(integer(0, 7), 0),
  Priority: priority,
  Associations: associations,
};

const firstDevice = 1;
const firstClockBit = 8;

const chassis = boardFeature({
  types: ['NSM_PCIeRetimer'],
  keys: { Name: objectName, Associations: associations },
  build(config, scope) {
    const path = chassisPath(config.Name);
    scope.publish(path, chassisItem, { Type: 'Component' });
    scope.publish(path, asset, { SKU: '' });
    scope.publish(path, location, { LocationType: 'Embedded' });
    scope.publish(path, health);
    scope.associate(path, config.Associations);
  },
});

const device = feature({
  types: ['NSM_PCIeRetimer_PCIeDevices'],
  keys: { ...keys, DeviceType: optional(text) },
  build({ Name, InventoryObjPath, DeviceInstance, DeviceType, Priority, Associations }, scope) {
    const path = `${InventoryObjPath}/${Name}`;
    publishPcieDevice(scope, path, DeviceType, firstDevice + DeviceInstance, Priority);
    publishPcieClock(scope, path, firstClockBit + DeviceInstance, Priority);
    scope.associate(path, Associations);
  },
});

const pcieSwitch = feature({
  types: ['NSM_PCIeRetimer_Switch'],
  keys,
  build({ Name, InventoryObjPath, DeviceInstance, Priority, Associations }, scope) {
    const path = `${InventoryObjPath}/${Name}`;
    const row = scope.publish(path, switchItem, { Type: 'PCIe', SupportedProtocols: ['PCIe'] });
    const request = { device: firstDevice + DeviceInstance };
    feed(scope, row, getPcieGroup.of.identity, request, 'static', ({ deviceId, vendorId }) => ({
      DeviceId: hexadecimal(deviceId, 4).toLowerCase(),
      VendorId: hexadecimal(vendorId, 4).toLowerCase(),
    }));
    publishPcieClock(scope, path, firstClockBit + DeviceInstance, Priority);
    scope.associate(path, Associations);
  },
});

/** A retimer counts nothing but its link's recoveries. */
const uncounted = {
  ceCount: NaN,
  feCount: NaN,
  nonfeCount: NaN,
  UnsupportedRequestCount: NaN,
  ReplayCount: NaN,
  ReplayRolloverCount: NaN,
  NAKSentCount: NaN,
  NAKReceivedCount: NaN,
};

const links = feature({
  types: ['NSM_PCIeRetimer_PCIeLink'],
  keys: { ...keys, ...portKeys, Count: integer(0, 255) },
  build(config, scope) {
    const request = { device: firstDevice + config.DeviceInstance };
    for (let index = 0; index < config.Count; index++) {
      const path = `${config.InventoryObjPath}/${config.Name}_${index}`;
      scope.publish(path, portItem);
      scope.associate(path, config.Associations);
      publishLink(scope, path, config, request.device, config.Priority);
      const errors = scope.publish(path, pcieEcc, uncounted);
      feed(scope, errors, getPcieGroup.of.recovery, request, config.Priority, (recovery) => ({
        L0ToRecoveryCount: recovery.l0ToRecovery,
      }));
    }
  },
});

export const retimerParts = [chassis, device, pcieSwitch, links];
